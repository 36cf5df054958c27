import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { Designer } from "../../design/designer.ts";
import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import { LIMITS } from "../../limits.ts";
import { withInputFile } from "../../node/files/input-file.ts";
import { openRig } from "../../node/files/open-rig.ts";
import { readScene } from "../../node/files/open-scene.ts";
import { checkOutput } from "../../node/files/output-file.ts";
import {
  type BlockProcessor,
  checkChannelCount,
  processWav,
  type WavInput,
  withWavInput,
} from "../../node/files/process-wav.ts";
import { createDesigner } from "../../node/terminal/designing.ts";
import { decodeText } from "../../rig/decode-text.ts";
import { bedChannels } from "../../scene/beds.ts";
import { createRigProcessor, type RenderOptions } from "./rig-processor.ts";
import { layoutOf } from "./wav-layout.ts";

const SNIFF_BYTES = 512;

/** A pipe cannot be looked into and then read again, and is taken for sound. */
async function isSceneFile(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  return (
    /\.jsonc?$/i.test(path) ||
    /^\s*[{/]/.test(decodeText(await withInputFile(path, (file) => file.read(0, SNIFF_BYTES))))
  );
}

function withWavInputs(
  paths: string[],
  use: (inputs: WavInput[]) => Promise<void>,
  opened: WavInput[] = [],
): Promise<void> {
  if (opened.length === paths.length) return use(opened);
  return withWavInput(paths[opened.length], (input) => withWavInputs(paths, use, [...opened, input]));
}

/** Designs at the inputs' rate, and makes sure that the output replaces none of the files that it comes from. */
async function designFor(
  rig: string,
  inputs: WavInput[],
  outputPath: string,
  options: RenderOptions,
  spared: string[],
): Promise<Designer> {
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
  const { loaded, paths } = await openRig(rig, sampleRate, options.audition);
  await checkOutput(outputPath, [...paths, ...(options.poses ?? []), ...spared]);
  return createDesigner(loaded);
}

function renderSound(
  rig: string,
  inputPath: string,
  outputPath: string,
  options: RenderOptions,
): Promise<void> {
  return withWavInput(inputPath, async (input) => {
    const { channels } = input.header;
    const designer = await designFor(
      rig,
      [input],
      outputPath,
      options,
      typeof options.scene === "string" ? [options.scene] : [],
    );
    const isSettled =
      options.source ??
      options.scene ??
      options.layout ??
      (channels <= 2 || channels === designer.shape.inputs);
    const placed = isSettled ? options : { ...options, layout: layoutOf(input) };
    await processWav(
      [input],
      await createRigProcessor(designer, { name: inputPath, channels }, placed),
      outputPath,
      "Rendering",
    );
  });
}

function mixToMono(channels: Float32Array[]): Float32Array {
  if (channels.length === 1) return channels[0];
  return channels[0].map(
    (_, frame) => channels.reduce((sum, channel) => sum + channel[frame], 0) / channels.length,
  );
}

async function renderScene(
  rig: string,
  scenePath: string,
  outputPath: string,
  options: RenderOptions,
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
    scene.beds.forEach((bed, index) => {
      const { path, header } = inputs[scene.sources.length + index];
      const needed = bedChannels(bed).length;
      if (header.channels === needed) return;
      throw new EarfieldError(
        `${path} has ${counted(header.channels, "channel")}, but ${bed.layout} has ${needed}. Correct the layout of beds[${index}].`,
      );
    });
    const designer = await designFor(rig, inputs, outputPath, options, [scenePath, ...paths]);
    const processor = await createRigProcessor(designer, { name: scenePath }, { ...options, scene });
    const process: BlockProcessor["process"] = (blocks, outputs) => {
      const remaining = [...blocks];
      const byFile = inputs.map(({ header }) => remaining.splice(0, header.channels));
      processor.process(
        byFile.flatMap((channels, file) => (file < scene.sources.length ? [mixToMono(channels)] : channels)),
        outputs,
      );
    };
    await processWav(inputs, { ...processor, process }, outputPath, "Rendering");
  });
}

export async function render(
  rig: string,
  inputPath: string,
  outputPath: string,
  options: RenderOptions,
): Promise<void> {
  return ((await isSceneFile(inputPath)) ? renderScene : renderSound)(rig, inputPath, outputPath, options);
}
