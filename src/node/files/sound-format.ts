import { createReadStream } from "node:fs";
import { tmpdir } from "node:os";
import { extname } from "node:path";
import { EarfieldError } from "../../errors.ts";
import type { WavShape } from "../../io/wav/wav-encode.ts";
import { ffmpegDemuxers, isOutOfRoom, runFfmpeg } from "./run-ffmpeg.ts";
import { withTemporaryPath } from "./temporary-file.ts";

/** A lossless format that ffmpeg writes. */
export interface SoundFormat {
  name: string;
  muxer: string;
  codec: string;
  maxChannels: number;
  /** 24-bit, so that it holds nothing beyond full scale. Otherwise it is float32. */
  isInteger?: true;
  maxSamples?: number;
}

const FFMPEG_MAX_CHANNELS = 64;
const AIFF: SoundFormat = {
  name: "AIFF",
  muxer: "aiff",
  codec: "pcm_s24be",
  maxChannels: FFMPEG_MAX_CHANNELS,
  isInteger: true,
  // Its sizes are signed 32-bit numbers.
  maxSamples: (2 ** 31 - 2 ** 10) / 3,
};
const FORMATS = new Map<string, SoundFormat>([
  ["flac", { name: "FLAC", muxer: "flac", codec: "flac", maxChannels: 8, isInteger: true }],
  ["aif", AIFF],
  ["aiff", AIFF],
  ["caf", { name: "CAF", muxer: "caf", codec: "pcm_f32le", maxChannels: FFMPEG_MAX_CHANNELS }],
  ["w64", { name: "Wave64", muxer: "w64", codec: "pcm_f32le", maxChannels: FFMPEG_MAX_CHANNELS }],
]);

/** Endings that promise some other format. Any ending that is not known, such as .tmp, promises nothing. */
const OTHER_ENDINGS = new Set(
  `3g2 3gp 8svx aac ac3 adts aifc alac amb ambix amr ape asf au avi dff dsf dts eac3 ec3 flv gsm m2ts m4a m4b m4r m4v
  mka mkv mlp mov mp1 mp2 mp3 mp4 mpc mpeg mpg mts mxf nut oga ogg ogv opus ra sd2 sf snd sox sph spx tak thd ts tta
  voc vob weba webm wma wmv wv raw pcm dbl f32 f64 s16 s24 s32 u8 sofa mat npy csv txt json html zip gz`.split(
    /\s+/,
  ),
);

const endingOf = (path: string): string => extname(path).slice(1).toLowerCase();
const renamed = (path: string, ending = "wav"): string => `${path.slice(0, -extname(path).length)}.${ending}`;

/** For what is written in one format only: refuses a name that promises another. `reason` is a sentence. */
export function checkEnding(path: string, own: "wav" | "sofa", reason: string): void {
  const ending = endingOf(path);
  if (ending !== own && (ending === "wav" || FORMATS.has(ending) || OTHER_ENDINGS.has(ending)))
    throw new EarfieldError(`Cannot write ${path}. ${reason} Name it ${renamed(path, own)}.`);
}

/** The format that a name asks for, or undefined for WAV. Refuses one that cannot hold as much of `shape` as is known. */
export async function soundFormatOf(
  path: string,
  { channels = 1, frames = 0 }: Partial<WavShape> = {},
): Promise<SoundFormat | undefined> {
  const format = FORMATS.get(endingOf(path));
  if (!format) {
    checkEnding(
      path,
      "wav",
      "earfield writes sound only as WAV, FLAC, AIFF, CAF or Wave64, which keep every channel as it is.",
    );
    return undefined;
  }
  const refuse = (reason: string): never => {
    throw new EarfieldError(`Cannot write ${path}: ${reason}. Name it ${renamed(path)}.`);
  };
  const { name, maxChannels, maxSamples = Number.POSITIVE_INFINITY } = format;
  if (channels > maxChannels)
    refuse(`${name} is written with at most ${maxChannels} channels, and this has ${channels}`);
  if (channels * frames > maxSamples) refuse(`the sound is too long for ${name}`);
  if ((await ffmpegDemuxers()) === undefined) refuse(`${name} needs ffmpeg, which is not on the PATH`);
  return format;
}

export function refuseClipping(
  path: string,
  { name, isInteger }: SoundFormat,
  blocks: Float32Array[],
  frames: number,
): void {
  if (isInteger && blocks.some((block) => block.subarray(0, frames).some((sample) => Math.abs(sample) > 1))) {
    throw new EarfieldError(
      `The sound passes full scale, which ${name} would clip, so ${path} was not written. Name it ${renamed(path)}, or turn the input down.`,
    );
  }
}

/** Encodes interleaved float32 into a temporary file, since ffmpeg must seek back to finish a header, and hands that to `write`. */
export function encodeSound(
  { path, format, shape }: { path: string; format: SoundFormat; shape: WavShape },
  input: AsyncIterable<Uint8Array>,
  write: (bytes: Uint8Array) => Promise<void>,
): Promise<void> {
  return withTemporaryPath(tmpdir(), async (encoded) => {
    const words = [
      // A guessed layout would call the drivers centre, LFE and so on.
      ...["-guess_layout_max", "0", "-f", "f32le", "-ar", `${shape.sampleRate}`, "-ac", `${shape.channels}`],
      ...["-i", "pipe:0", "-c:a", format.codec, "-f", format.muxer, "-y", `file:${encoded}`],
    ];
    const run = await runFfmpeg(words, { input });
    if (isOutOfRoom(run))
      throw new EarfieldError(`${tmpdir()} has no room to encode ${path}. Point TMPDIR at a larger disk.`);
    if (run.failed) {
      const said = run.stderr.trim().split("\n")[0];
      throw new EarfieldError(
        `ffmpeg could not write ${path}${said && ` (${said})`}. Name it ${renamed(path)}.`,
      );
    }
    for await (const part of createReadStream(encoded)) await write(part);
  });
}
