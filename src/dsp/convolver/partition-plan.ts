import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { TILE_OUTPUTS } from "./convolver-kernels.ts";

export interface ConvolverShape {
  inputs: number;
  outputs: number;
  /** The length of the longest filter that the convolver will be given. */
  tapCount: number;
  /** Keeps partitions uniform up to 4096 taps, and small beyond, so that a stream of swaps is cheap and even. */
  swapsOften?: boolean;
}

/** A stretch of every filter, cut into partitions of one size. */
export interface StagePlan {
  /** Taps in a partition, and bins in its spectrum. */
  size: number;
  partitions: number;
  /** 0 for the head. A tail starts between size and 2·size: the later, the more blocks it has to work in. */
  firstTap: number;
  /** Where the stage starts in packed spectra. Its shape is [tile][bin group][partition][input][output][8]. */
  firstFloat: number;
  /** Where its flags start, shaped [tile][partition][input]. A flag is 0 if all those taps are. */
  firstFlag: number;
}

export interface PartitionPlan {
  /** The head, then the tail stages in order of growing size. */
  stages: StagePlan[];
  /** The length of packed spectra. */
  floatCount: number;
}

type Cut = Omit<StagePlan, "firstFloat" | "firstFlag">;

const QUANTUM_FRAMES = 128;
const CACHE_LINE_FLOATS = 16;
const SMALLEST_HEAD = 32;
const LARGEST_HEAD = 8192;
const LARGEST_PARTITION = 16_384;
const UNIFORM_TAPS_WHEN_SWAPPING = 4096;
/** Sixty swaps a second at 48 kHz. */
const FRAMES_BETWEEN_SWAPS = 800;
/** The shares of its period that a tail may be given for its work, beyond the first block. */
const SPREADS = [0, 0.25, 0.5, 1];
/** The busiest block may cost this many times the mean... */
const PEAK_TO_MEAN = 2;
/** ...or, if it is more, this much per frame: about a hundredth of the time that the block lasts. */
const HARMLESS_PEAK_COST = 1000;

// Costs are counted in multiply-accumulates of one bin.

/** What transforming one channel costs per frame. */
export function fftCostPerFrame(size: number): number {
  return 0.75 * Math.log2(size);
}

/** The blocks at the start of each period in which a tail does its work. The last of them plays the result. */
export function workingBlocks({ size, firstTap }: Cut, blockFrames: number): number {
  return (firstTap - size) / blockFrames + 1;
}

export function checkCount(name: string, value: number, lowest: number, highest: number): void {
  if (Number.isInteger(value) && value >= lowest && value <= highest) return;
  throw new EarfieldError(`${name} must be a whole number from ${lowest} to ${highest}, but is ${value}.`);
}

function checkShape({ inputs, outputs, tapCount }: ConvolverShape): void {
  checkCount("The number of inputs", inputs, 1, LIMITS.maxConvolverInputs);
  checkCount("The number of outputs", outputs, 1, LIMITS.maxDrivers);
  checkCount("The number of taps", tapCount, 1, LIMITS.maxConvolverTaps);
  if (inputs * outputs * tapCount > LIMITS.maxConvolverTotalTaps) {
    throw new EarfieldError(
      `${inputs} inputs × ${outputs} outputs × ${tapCount} taps is more than the ` +
        `${LIMITS.maxConvolverTotalTaps} taps that a convolver holds. Shorten the filters to ` +
        `${Math.floor(LIMITS.maxConvolverTotalTaps / (inputs * outputs))} taps, or use fewer channels.`,
    );
  }
}

/** The mean cost per frame, or infinity if some block would cost too much more than the rest. */
function costPerFrame({ inputs, outputs, swapsOften }: ConvolverShape, cuts: Cut[]): number {
  const blockFrames = cuts[0].size;
  let mean = 0;
  let peak = 0;
  let restarts = 0;
  for (const cut of cuts) {
    const fftCost = fftCostPerFrame(cut.size);
    const cost = (inputs + outputs) * fftCost + inputs * outputs * cut.partitions;
    mean += cost;
    // New filters work out a whole period of each tail at once.
    if (swapsOften && cut.firstTap > 0) restarts += (cost * cut.firstTap) / FRAMES_BETWEEN_SWAPS;
    if (cut.firstTap === 0) peak += cost;
    else peak += (Math.max(fftCost, cost / workingBlocks(cut, blockFrames)) * cut.size) / blockFrames;
  }
  return peak <= Math.max(PEAK_TO_MEAN * mean, HARMLESS_PEAK_COST)
    ? mean + restarts
    : Number.POSITIVE_INFINITY;
}

function lastCut({ tapCount }: ConvolverShape, size: number, firstTap: number): Cut {
  return { size, firstTap, partitions: Math.ceil((tapCount - firstTap) / size) };
}

/** Tries every series of sizes that grow at least fourfold, with every spread: a few thousand at most. */
function cheapestCuts(shape: ConvolverShape, earlier: Cut[], size: number, firstTap: number): Cut[] {
  let best = [...earlier, lastCut(shape, size, firstTap)];
  for (let next = 4 * size; next <= LARGEST_PARTITION; next *= 2) {
    const fewest = Math.ceil((next - firstTap) / size);
    for (const spread of SPREADS) {
      const partitions = fewest + Math.floor(spread * (next / size - 1));
      const nextTap = firstTap + partitions * size;
      if (nextTap >= shape.tapCount) break;
      const cuts = cheapestCuts(shape, [...earlier, { size, firstTap, partitions }], next, nextTap);
      if (costPerFrame(shape, cuts) < costPerFrame(shape, best)) best = cuts;
    }
  }
  return best;
}

/** Depends on its arguments alone, so a packer on one thread and a convolver on another always agree. */
export function planPartitions(shape: ConvolverShape, blockSize: number = QUANTUM_FRAMES): PartitionPlan {
  checkShape(shape);
  checkCount("blockSize", blockSize, 1, 2 ** 30);
  let headSize = SMALLEST_HEAD;
  while (2 * headSize <= Math.min(blockSize, LARGEST_HEAD) && headSize < Math.max(shape.tapCount, 128)) {
    headSize *= 2;
  }
  const isUniform = shape.swapsOften && shape.tapCount <= UNIFORM_TAPS_WHEN_SWAPPING;

  const stages: StagePlan[] = [];
  let floatCount = 0;
  for (const cut of isUniform ? [lastCut(shape, headSize, 0)] : cheapestCuts(shape, [], headSize, 0)) {
    const terms = cut.partitions * shape.inputs;
    const firstFlag = floatCount + terms * shape.outputs * cut.size * 2;
    const flags = terms * Math.ceil(shape.outputs / TILE_OUTPUTS);
    stages.push({ ...cut, firstFloat: floatCount, firstFlag });
    floatCount = firstFlag + Math.ceil(flags / CACHE_LINE_FLOATS) * CACHE_LINE_FLOATS;
  }
  return { stages, floatCount };
}
