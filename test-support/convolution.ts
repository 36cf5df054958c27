import type { FilterMatrix } from "../src/dsp/filter-matrix.ts";
import { seededNoise } from "./random.ts";

export interface BlockProcessor {
  process(inputs: Float32Array[], outputs: Float32Array[]): void;
}

export function silentChannels(channels: number, frames: number): Float32Array[] {
  return Array.from({ length: channels }, () => new Float32Array(frames));
}

export function noiseChannels(channels: number, frames: number, seed: number, amplitude = 1): Float32Array[] {
  return Array.from({ length: channels }, (_, channel) =>
    seededNoise(frames, seed * 1009 + channel, amplitude),
  );
}

export function noiseFilters(inputs: number, outputs: number, tapCount: number, seed: number): FilterMatrix {
  const taps = noiseChannels(inputs * outputs, tapCount, seed + 7919, 1 / Math.sqrt(inputs * tapCount));
  return { inputs, outputs, sampleRate: 48_000, taps };
}

/** Adds the sum over taps of path[tap] × signal[frame − tap], four taps to a pass because it is quicker. */
function addConvolution(result: Float64Array, path: Float32Array, signal: Float32Array): void {
  const padded = new Float64Array(3 + signal.length);
  padded.set(signal, 3);
  const gains = new Float64Array(path.length + 3);
  gains.set(path);
  for (let tap = 0; tap < path.length; tap += 4) {
    const [a, b, c, d] = [gains[tap], gains[tap + 1], gains[tap + 2], gains[tap + 3]];
    if (a === 0 && b === 0 && c === 0 && d === 0) continue;
    for (let frame = tap, at = 0; frame < result.length; frame++, at++)
      result[frame] += a * padded[at + 3] + b * padded[at + 2] + c * padded[at + 1] + d * padded[at];
  }
}

/** The convolution sum itself, in float64, cut to the length of the input. */
export function convolveDirectly({ outputs, taps }: FilterMatrix, signals: Float32Array[]): Float64Array[] {
  return Array.from({ length: outputs }, (_, output) => {
    const result = new Float64Array(signals[0].length);
    for (const [input, signal] of signals.entries())
      addConvolution(result, taps[input * outputs + output], signal);
    return result;
  });
}

/** Feeds whole signals through in blocks, cycling through `blockSizes`. */
export function processInBlocks(
  processor: BlockProcessor,
  signals: Float32Array[],
  outputs: number,
  blockSizes: number[],
  beforeBlock?: (frame: number) => void,
): Float32Array[] {
  const frames = signals[0].length;
  const results = silentChannels(outputs, frames);
  for (let start = 0, block = 0; start < frames; block++) {
    const end = start + blockSizes[block % blockSizes.length];
    const cut = (channel: Float32Array): Float32Array => channel.subarray(start, end);
    beforeBlock?.(start);
    processor.process(signals.map(cut), results.map(cut));
    start = end;
  }
  return results;
}

/** The energy of the difference over that of `expected`, in decibels. NaN if any sample is. */
export function errorDb(actual: ArrayLike<number>[], expected: ArrayLike<number>[]): number {
  let error = 0;
  let energy = 0;
  for (const [channel, samples] of expected.entries()) {
    for (let frame = 0; frame < samples.length; frame++) {
      error += (actual[channel][frame] - samples[frame]) ** 2;
      energy += samples[frame] ** 2;
    }
  }
  return error === 0 ? Number.NEGATIVE_INFINITY : 10 * Math.log10(error / energy);
}
