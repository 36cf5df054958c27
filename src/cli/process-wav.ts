import { EarfieldError } from "../errors.ts";
import { readWavFrames } from "../io/wav-decode.ts";
import { encodeWavFrames, encodeWavHeader, FLOAT_BYTES } from "../io/wav-encode.ts";
import { type ByteSource, readWavHeader, type WavHeader } from "../io/wav-header.ts";
import { withInputFile } from "./input-file.ts";
import { writeOutputFile } from "./output-file.ts";
import { Progress } from "./progress.ts";
import { counted, reportWarnings } from "./report.ts";

export interface WavInput {
  path: string;
  source: ByteSource;
  header: WavHeader;
}

export interface BlockProcessor {
  outputs: number;
  /** How long the output goes on after the input has ended. */
  tailFrames: number;
  /** `inputs` has one block for each channel of the file. */
  process(inputs: Float32Array[], outputs: Float32Array[]): void;
}

export const BLOCK_FRAMES = 16_384;

export const createBlocks = (channels: number, frames = BLOCK_FRAMES): Float32Array[] =>
  Array.from({ length: channels }, () => new Float32Array(frames));

/** Opens a WAV file that has sound in it, for the duration of `use`. */
export function withWavInput<Result>(
  path: string,
  use: (input: WavInput) => Promise<Result>,
): Promise<Result> {
  return withInputFile(path, async (source) => {
    const header = await readWavHeader(source, path);
    if (header.frames === 0)
      throw new EarfieldError(`${path} has a WAV header but no samples. Export it again.`);
    reportWarnings(header.warnings);
    return use({ path, source, header });
  });
}

/** Streams a file through `processor` into a float32 WAV, a block at a time, tail included. */
export async function processWav(
  input: WavInput,
  processor: BlockProcessor,
  outputPath: string,
  label: string,
): Promise<void> {
  const { source, header } = input;
  const frames = header.frames + processor.tailFrames;
  const inputs = createBlocks(header.channels);
  const outputs = createBlocks(processor.outputs);
  const encoded = new Uint8Array(BLOCK_FRAMES * processor.outputs * FLOAT_BYTES);
  const progress = new Progress(label);
  let silenced = 0;

  try {
    await writeOutputFile(outputPath, async (write) => {
      await write(encodeWavHeader({ channels: processor.outputs, sampleRate: header.sampleRate, frames }));
      for (let first = 0; first < frames; first += BLOCK_FRAMES) {
        const framesRead = await readWavFrames(source, header, first, inputs);
        for (const block of inputs) {
          block.fill(0, framesRead);
          if (header.encoding === "float") silenced += silenceNonFinite(block);
        }
        processor.process(inputs, outputs);
        await write(encodeWavFrames(outputs, Math.min(BLOCK_FRAMES, frames - first), encoded));
        progress.update(first / frames);
      }
    });
  } finally {
    progress.clear();
  }
  if (silenced > 0) {
    reportWarnings([`${input.path} holds ${counted(silenced, "NaN or infinite sample")}, taken as silence.`]);
  }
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
