import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

export interface ConvolverShape {
  inputs: number;
  outputs: number;
  /** The length of the longest filter that the convolver will be given. */
  tapCount: number;
  /** Keeps partitions uniform up to 4096 taps, so that every block of a stream of swaps costs the same. */
  swapsOften?: boolean;
}

/** A stretch of every filter, cut into partitions of one size. */
export interface StagePlan {
  /** Taps in a partition, and bins in its spectrum. */
  size: number;
  partitions: number;
  /** 0 for the head. A tail stage starts at 2·size, which leaves it a whole period to do its work in. */
  firstTap: number;
  /** Where the stage starts in packed spectra. Its shape is [output][bin group][partition][input][8]. */
  firstFloat: number;
}

export interface PartitionPlan {
  /** The head, then the tail stages in order of growing size. */
  stages: StagePlan[];
  /** The length of packed spectra. */
  floatCount: number;
}

type Cut = Omit<StagePlan, "firstFloat">;

const QUANTUM_FRAMES = 128;
const SMALLEST_HEAD = 32;
const LARGEST_HEAD = 8192;
const LARGEST_PARTITION = 16_384;
const UNIFORM_TAPS = 1024;
const UNIFORM_TAPS_WHEN_SWAPPING = 4096;

/** What transforming one channel costs per frame, in multiply-accumulates of one bin. */
export function fftCostPerFrame(size: number): number {
  return 0.6 * Math.log2(size);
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

function costPerFrame({ inputs, outputs }: ConvolverShape, cuts: Cut[]): number {
  return cuts.reduce(
    (cost, { size, partitions }) =>
      cost + (inputs + outputs) * fftCostPerFrame(size) + inputs * outputs * partitions,
    0,
  );
}

function uniformCut({ tapCount }: ConvolverShape, size: number, firstTap: number): Cut[] {
  return [{ size, firstTap, partitions: Math.ceil((tapCount - firstTap) / size) }];
}

/** Tries every rising series of sizes; there are at most 512. */
function cheapestCuts(shape: ConvolverShape, size: number, firstTap: number): Cut[] {
  let best = uniformCut(shape, size, firstTap);
  for (let next = 2 * size; next <= LARGEST_PARTITION && 2 * next < shape.tapCount; next *= 2) {
    const first = { size, firstTap, partitions: (2 * next - firstTap) / size };
    const cuts = [first, ...cheapestCuts(shape, next, 2 * next)];
    if (costPerFrame(shape, cuts) < costPerFrame(shape, best)) best = cuts;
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
  const isUniform = shape.tapCount <= (shape.swapsOften ? UNIFORM_TAPS_WHEN_SWAPPING : UNIFORM_TAPS);

  const stages: StagePlan[] = [];
  let floatCount = 0;
  for (const cut of isUniform ? uniformCut(shape, headSize, 0) : cheapestCuts(shape, headSize, 0)) {
    stages.push({ ...cut, firstFloat: floatCount });
    floatCount += shape.inputs * shape.outputs * cut.partitions * cut.size * 2;
  }
  return { stages, floatCount };
}
