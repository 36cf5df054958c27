import { setFlagsFromString } from "node:v8";
import { EarfieldError } from "../../errors.ts";
import { readBorrowedLayout } from "../../io/caf/borrowed-layout.ts";
import { counted } from "../../io/counted.ts";
import { readSoundHeader } from "../../io/sound-header.ts";
import { readWavFrames } from "../../io/wav/wav-decode.ts";
import { encodeWavFrames, encodeWavHeader, FLOAT_BYTES, type WavShape } from "../../io/wav/wav-encode.ts";
import { NeedsDecoder } from "../../io/wav/wav-format.ts";
import { type ByteSource, readWavHeader, type WavHeader } from "../../io/wav/wav-header.ts";
import { LIMITS } from "../../limits.ts";
import type { ChannelMap } from "../../scene/channel-map.ts";
import { guessOddSurround } from "../../scene/sound-layout.ts";
import { withProgress } from "../terminal/progress.ts";
import { reportWarnings, reportWritten } from "../terminal/report.ts";
import { withDecodedCopy } from "./ffmpeg-input.ts";
import { withInputFile } from "./input-file.ts";
import { writeOutputFile } from "./output-file.ts";
import { encodeSound, refuseClipping, soundFormatOf } from "./sound-format.ts";

export interface WavInput {
  path: string;
  source: ByteSource;
  header: WavHeader;
}

export interface BlockProcessor {
  outputs: number;
  /** How long the output goes on after the input has ended. */
  tailFrames: number;
  /** `inputs` has one block for each channel of the files. */
  process(inputs: Float32Array[], outputs: Float32Array[]): void;
}

export const BLOCK_FRAMES = 16_384;

export const createBlocks = (channels: number, frames = BLOCK_FRAMES): Float32Array[] =>
  Array.from({ length: channels }, () => new Float32Array(frames));

/**
 * Opens a file that has sound in it, for the duration of `use`. Other formats than WAV and CAF go through ffmpeg,
 * which stops soon after `maxSamples`.
 */
export function withWavInput<Result>(
  path: string,
  use: (input: WavInput) => Promise<Result>,
  maxSamples?: number,
): Promise<Result> {
  const start = (source: ByteSource, header: WavHeader): Promise<Result> => {
    if (header.frames === 0)
      throw new EarfieldError(
        `${path} has a ${header.container === "CAF" ? "CAF" : "WAV"} header but no samples. Export it again.`,
      );
    reportWarnings(header.warnings);
    return use({ path, source, header });
  };
  return withInputFile(path, async (source, location) => {
    let header: WavHeader;
    try {
      header = await readSoundHeader(source, path);
    } catch (error) {
      if (!(error instanceof NeedsDecoder)) throw error;
      return withDecodedCopy({ path, location, maxSamples }, error, (copyPath, probe) =>
        withInputFile(copyPath, async (copy) =>
          start(copy, await withOwnLabels(await readWavHeader(copy, path), source, probe)),
        ),
      );
    }
    return start(source, header);
  });
}

/** The header of ffmpeg's copy of `original`, with the labels that the copy's mask loses or misstates. */
async function withOwnLabels(
  copy: WavHeader,
  original: ByteSource,
  probe: () => Promise<ChannelMap | undefined>,
): Promise<WavHeader> {
  const borrowed = await readBorrowedLayout(original, copy.channels);
  if (borrowed?.labels || borrowed?.labelDoubt)
    return { ...copy, labels: borrowed.labels, labelDoubt: borrowed.labelDoubt };
  if (copy.labels || copy.channels <= 2) return copy;
  const labels = await probe();
  return { ...copy, ...(labels?.length === copy.channels ? { labels } : guessOddSurround(copy.channels)) };
}

/** Each channel takes a block of memory, so call this before any other work. */
export function checkChannelCount(files: WavInput[]): void {
  let total = 0;
  for (const { path, header } of files) {
    total += header.channels;
    if (total <= LIMITS.maxStreamedChannels) continue;
    throw new EarfieldError(
      `${path} has ${header.channels} channels, and the limit is ${LIMITS.maxStreamedChannels} for all the sound together. Check that it is the file you meant.`,
    );
  }
}

/** Writes a float32 WAV, or the format that `path` names, in constant memory. `blocksAt` gives a block for each channel, and is asked in order. */
export async function writeWavFile(
  {
    path,
    label,
    shape,
    header = encodeWavHeader(shape),
  }: { path: string; label: string; shape: WavShape; header?: Uint8Array },
  blocksAt: (firstFrame: number) => Float32Array[] | Promise<Float32Array[]>,
): Promise<void> {
  const { channels, frames } = shape;
  const encoded = new Uint8Array(BLOCK_FRAMES * channels * FLOAT_BYTES);
  const format = await soundFormatOf(path, shape);
  async function* parts(onProgress: (share: number) => void): AsyncGenerator<Uint8Array> {
    for (let first = 0; first < frames; first += BLOCK_FRAMES) {
      const [blocks, length] = [await blocksAt(first), Math.min(BLOCK_FRAMES, frames - first)];
      if (format) refuseClipping(path, format, blocks, length);
      const bytes = encodeWavFrames(blocks, length, encoded);
      // An encoder's pipe may still hold one part when the next is made.
      yield format ? bytes.slice() : bytes;
      onProgress(first / frames);
    }
  }
  await withProgress(label, (onProgress) =>
    writeOutputFile(path, async (write) => {
      if (format) return encodeSound({ path, format, shape }, parts(onProgress), write);
      await write(header);
      for await (const part of parts(onProgress)) await write(part);
    }),
  );
}

/** Streams files of one rate, side by side, through `processor` into a sound file, tail included. */
export async function processWav(
  files: WavInput[],
  processor: BlockProcessor,
  path: string,
  label: string,
): Promise<void> {
  // Left alone, V8 keeps enlarging its young generation over a long file, though all of it is garbage.
  setFlagsFromString("--semi-space-growth-factor=1");
  const { sampleRate } = files[0].header;
  const frames = Math.max(...files.map(({ header }) => header.frames)) + processor.tailFrames;
  const inputs = files.map(({ header }) => createBlocks(header.channels));
  const outputs = createBlocks(processor.outputs);
  const silenced = files.map(() => 0);

  await writeWavFile(
    { path, label, shape: { channels: outputs.length, sampleRate, frames } },
    async (first) => {
      for (const [file, { source, header }] of files.entries()) {
        const framesRead = await readWavFrames(source, header, first, inputs[file]);
        for (const block of inputs[file]) {
          block.fill(0, framesRead);
          if (header.encoding === "float") silenced[file] += silenceNonFinite(block);
        }
      }
      processor.process(inputs.flat(), outputs);
      return outputs;
    },
  );
  for (const [file, count] of silenced.entries()) {
    if (count > 0)
      reportWarnings([
        `${files[file].path} holds ${counted(count, "NaN or infinite sample")}, taken as silence.`,
      ]);
  }
  reportWritten(
    path,
    `${counted(outputs.length, "channel")}, ${(frames / sampleRate).toFixed(1)} s at ${sampleRate} Hz`,
  );
}

/** Returns how many there were. */
export function silenceNonFinite(samples: Float32Array): number {
  let count = 0;
  for (let frame = 0; frame < samples.length; frame++) {
    if (Number.isFinite(samples[frame])) continue;
    samples[frame] = 0;
    count++;
  }
  return count;
}
