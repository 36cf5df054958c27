import type { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { encodeWavFrames, FLOAT_BYTES } from "../../io/wav/wav-encode.ts";
import { smoothStep } from "../../math/scalar.ts";
import { type BlockProcessor, createBlocks } from "../../node/files/process-wav.ts";
import type { RawInput } from "./stream-input.ts";

export interface StreamProcessor extends Omit<BlockProcessor, "process"> {
  process(inputs: Float32Array[], outputs: Float32Array[]): void | Promise<void>;
}

/** Whole blocks of the convolver's, as in `render`: it rounds differently when a block is part filled. */
export const STREAM_BLOCK_FRAMES = 256;
const FADE_SECONDS = 0.02;
/** How long the fade may wait for a live source to supply it. */
const LAST_INPUT_MS = 100;
/** Linux's PIPE_BUF: a write this small is never split. */
const ATOMIC_WRITE_BYTES = 4096;

/** No frame is ever split between two writes, because jack-stdin then falls silent for good. */
async function writeWholeFrames(output: Writable, bytes: Uint8Array, frameBytes: number): Promise<void> {
  const step = frameBytes * Math.max(1, Math.floor(ATOMIC_WRITE_BYTES / frameBytes));
  for (let start = 0; start < bytes.length; start += step) {
    await new Promise<void>((resolve, reject) =>
      output.write(bytes.subarray(start, start + step), (error) => (error ? reject(error) : resolve())),
    );
  }
}

/** `done` is how many frames of the fade have gone before these. */
function fadeOut(blocks: Float32Array[], done: number, fadeFrames: number): void {
  for (let frame = 0; frame < blocks[0].length; frame++) {
    const gain = 1 - smoothStep(done + frame + 1, 0, fadeFrames);
    for (const block of blocks) block[frame] *= gain;
  }
}

/** Renders at the pace of the slower end, until the tail has played or `stop` has faded the sound out. */
export async function pump(
  input: RawInput,
  processor: StreamProcessor,
  output: Writable,
  stop: AbortSignal,
): Promise<void> {
  const inputs = createBlocks(input.channels, STREAM_BLOCK_FRAMES);
  const outputs = createBlocks(processor.outputs, STREAM_BLOCK_FRAMES);
  const frameBytes = processor.outputs * FLOAT_BYTES;
  const encoded = new Uint8Array(STREAM_BLOCK_FRAMES * frameBytes);
  const fadeFrames = Math.round(FADE_SECONDS * input.sampleRate);
  let fadedFrames = 0;
  let framesOwed = 0;
  stop.addEventListener("abort", () => setTimeout(() => input.end(), LAST_INPUT_MS).unref());

  while (fadedFrames < fadeFrames) {
    const framesRead = await input.read(inputs);
    if (framesRead > 0) framesOwed = framesRead + processor.tailFrames;
    if (framesOwed === 0) break;
    const frames = Math.min(STREAM_BLOCK_FRAMES, framesOwed);
    framesOwed -= frames;
    await processor.process(inputs, outputs);
    if (stop.aborted) {
      fadeOut(outputs, fadedFrames, fadeFrames);
      fadedFrames += frames;
    }
    await writeWholeFrames(output, encodeWavFrames(outputs, frames, encoded), frameBytes);
    // While neither end has to wait, nothing else would let poses and signals in.
    await nextTurn();
  }
  if (!stop.aborted) input.reportLeftover();
}
