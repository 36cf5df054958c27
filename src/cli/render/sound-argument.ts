import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import { LIMITS } from "../../limits.ts";
import { withInputFile } from "../../node/files/input-file.ts";
import { checkPaths, readScene, type SceneOptions } from "../../node/files/open-scene.ts";
import { checkChannelCount, type WavInput, withWavInput } from "../../node/files/process-wav.ts";
import { decodeText } from "../../rig/decode-text.ts";
import { bedChannels } from "../../scene/beds.ts";
import type { Scene } from "../../scene/scene-schema.ts";
import { layoutAsGiven } from "./file-layout.ts";

const SNIFF_BYTES = 512;

/** A pipe cannot be looked into and then read again, and is taken for sound. */
export async function isSceneFile(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  if (/\.jsonc?$/i.test(path)) return true;
  const start = decodeText(await withInputFile(path, (file) => file.read(0, SNIFF_BYTES)));
  // Some sound formats may start with any byte.
  return /^\s*[{/]/.test(start) && !start.includes("\0");
}

function withWavInputs(
  paths: string[],
  use: (inputs: WavInput[]) => Promise<void>,
  opened: WavInput[] = [],
): Promise<void> {
  if (opened.length === paths.length) return use(opened);
  return withWavInput(paths[opened.length], (input) => withWavInputs(paths, use, [...opened, input]));
}

/** The rate to design at. Files that cannot be played side by side are refused. */
export function sampleRateOf(inputs: WavInput[]): number {
  checkChannelCount(inputs);
  const { sampleRate } = inputs[0].header;
  const { minSampleRateHz: min, maxSampleRateHz: max } = LIMITS;
  const inRange = sampleRate >= min && sampleRate <= max;
  const odd = inRange ? inputs.find(({ header }) => header.sampleRate !== sampleRate) : inputs[0];
  if (odd) {
    const wanted = inRange
      ? `${inputs[0].path} is at ${sampleRate} Hz`
      : `filters can be designed from ${min} to ${max} Hz`;
    throw new EarfieldError(
      `${odd.path} is at ${odd.header.sampleRate} Hz, and ${wanted}. Resample it with \`ffmpeg -i INPUT -ar ${inRange ? sampleRate : 48_000} OUTPUT.wav\`.`,
    );
  }
  return sampleRate;
}

export const secondsOf = (inputs: WavInput[]): number =>
  Math.max(...inputs.map(({ header }) => header.frames / header.sampleRate));

/** Opens a scene file and the sounds that it lists, for the duration of `use`. */
export async function withSceneSounds(
  scenePath: string,
  options: SceneOptions,
  use: (scene: Scene, inputs: WavInput[]) => Promise<void>,
): Promise<void> {
  if (options.scene) throw new EarfieldError(`${scenePath} is already a scene. Leave --scene out.`);
  const scene = await readScene(scenePath);
  const paths = (["sources", "beds"] as const).flatMap((kind) =>
    scene[kind].map(({ file }, index) => {
      if (file !== undefined) return resolve(dirname(scenePath), file);
      throw new EarfieldError(
        `${scenePath}: ${kind}[${index}] has no "file". Name its WAV file, or pass this scene as --scene beside one.`,
      );
    }),
  );
  return withWavInputs(paths, async (inputs) => {
    const beds = scene.beds.map((bed, index) => {
      const input = inputs[scene.sources.length + index];
      const { path, header } = input;
      const needed = bedChannels(bed).length;
      if (header.channels === needed) return { ...bed, layout: layoutAsGiven(input, bed.layout) };
      throw new EarfieldError(
        `${path} has ${counted(header.channels, "channel")}, but ${bed.layout} has ${needed}. Correct the layout of beds[${index}].`,
      );
    });
    checkPaths(scenePath, scene, secondsOf(inputs));
    return use({ ...scene, beds }, inputs);
  });
}

function mixToMono(channels: Float32Array[]): Float32Array {
  if (channels.length === 1) return channels[0];
  return channels[0].map(
    (_, frame) => channels.reduce((sum, channel) => sum + channel[frame], 0) / channels.length,
  );
}

/** From a block for each channel of the files to one for each channel of the scene. */
export function sceneBlocks(scene: Scene, inputs: WavInput[], blocks: Float32Array[]): Float32Array[] {
  const remaining = [...blocks];
  const byFile = inputs.map(({ header }) => remaining.splice(0, header.channels));
  return byFile.flatMap((channels, file) => (file < scene.sources.length ? [mixToMono(channels)] : channels));
}
