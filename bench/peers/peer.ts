import type { ConvolverShape } from "../../src/dsp/convolver/convolver.ts";
import type { FilterMatrix } from "../../src/dsp/filter-matrix.ts";
import { noiseChannels, noiseFilters } from "../../test-support/convolution.ts";

export const SAMPLE_RATE = 48_000;
export const QUANTUM_FRAMES = 128;

/** What every contender is given. The signals outlast the filters, so that every partition is heard. */
export interface Trial {
  shape: ConvolverShape;
  filters: FilterMatrix;
  signals: Float32Array[];
}

export interface Cost {
  /** CPU time per quantum, over all threads. */
  microseconds: number;
  bytes?: number;
}

/** One way to set a peer up. Each takes and gives one quantum at a time, and adds no delay. */
export interface Setting {
  label: string;
  /** The trial's signals, convolved. */
  render(): Float32Array[];
  /** The quickest of some rounds. */
  time(rounds: number): Cost;
}

export interface Peer {
  name: string;
  isNative: boolean;
  /** How to install the peer, if it cannot run. `folder` is for scratch files. */
  whatIsMissing(folder: string): string | undefined;
  settings(trial: Trial, folder: string): Setting[];
}

export function trialOf(shape: ConvolverShape): Trial {
  const { inputs, outputs, tapCount } = shape;
  const frames = QUANTUM_FRAMES * Math.ceil(tapCount / QUANTUM_FRAMES + 64);
  return {
    shape,
    filters: noiseFilters(inputs, outputs, tapCount, 1),
    signals: noiseChannels(inputs, frames, 2, 0.1),
  };
}

/** The limits on partition size that are worth trying, each `ratio` times the last. */
export function largestPartitions({ tapCount }: ConvolverShape, ratio: number): number[] {
  const sizes: number[] = [];
  for (let size = QUANTUM_FRAMES; size <= Math.min(tapCount / 2, 8192); size *= ratio) sizes.push(size);
  return sizes;
}
