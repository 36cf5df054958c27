import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { FilterMatrix } from "../filter-matrix.ts";
import { FLOAT_BYTES, MemoryLayout } from "../wasm.ts";
import {
  type ConvolverKernels,
  GROUP_BYTES,
  instantiateConvolverKernels,
  TILE_OUTPUTS,
} from "./convolver-kernels.ts";
import { type ConvolverShape, planPartitions, type StagePlan } from "./partition-plan.ts";
import { twiddlesFor } from "./twiddles.ts";

function checkSizes(filters: FilterMatrix, { inputs, outputs, tapCount }: ConvolverShape): void {
  if (filters.inputs !== inputs || filters.outputs !== outputs) {
    throw new EarfieldError(
      `These filters have ${filters.inputs} inputs and ${filters.outputs} outputs, but the convolver has ` +
        `${inputs} and ${outputs}. Create a new convolver for them.`,
    );
  }
  if (filters.taps.length !== inputs * outputs) {
    throw new EarfieldError(
      `${inputs} inputs × ${outputs} outputs need ${inputs * outputs} arrays of taps, but there are ` +
        `${filters.taps.length}. Give one for each path, at index input × outputs + output.`,
    );
  }
  for (let path = 0; path < filters.taps.length; path++) {
    const taps = filters.taps[path];
    if (taps.length > tapCount) {
      throw new EarfieldError(
        `The filter ${describePath(path, outputs)} has ${taps.length} taps, but the convolver has room for ` +
          `${tapCount}. Create the convolver with a larger maxTaps.`,
      );
    }
  }
}

function describePath(path: number, outputs: number): string {
  return `from input ${Math.floor(path / outputs)} to output ${path % outputs}`;
}

/** Turns taps into the partitioned spectra that `Convolver.setSpectra` takes. Not for the audio thread. */
export class FilterPacker {
  /** The length of packed spectra. */
  readonly floatCount: number;

  private readonly shape: ConvolverShape;
  private readonly stages: StagePlan[];
  private readonly kernels: ConvolverKernels;
  private readonly heap: Float32Array;
  private readonly twiddles: number[];
  /** Taps of one path, padded with zeros. */
  private readonly taps: number;
  private readonly silence: number;
  private readonly work: number;
  /** One tile of one stage: [bin group][partition][input][output][8]. */
  private readonly spectra: number;

  /** `shape` and `blockSize` must be those of the convolver that the spectra are for. */
  constructor(shape: ConvolverShape, options: { blockSize?: number } = {}) {
    const { stages, floatCount } = planPartitions(shape, options.blockSize);
    this.shape = { ...shape };
    this.stages = stages;
    this.floatCount = floatCount;

    const layout = new MemoryLayout();
    const largestSize = stages[stages.length - 1].size;
    this.twiddles = stages.map(({ size }) => layout.reserve(twiddlesFor(size).length));
    this.taps = layout.reserve(shape.tapCount + largestSize);
    this.silence = layout.reserve(largestSize);
    this.work = layout.reserve(2 * largestSize);
    const longestStage = Math.max(...stages.map(({ size, partitions }) => size * partitions));
    this.spectra = layout.reserve(2 * longestStage * shape.inputs * Math.min(TILE_OUTPUTS, shape.outputs));
    ({ kernels: this.kernels, heap: this.heap } = instantiateConvolverKernels(layout));
    for (const [index, { size }] of stages.entries()) {
      this.heap.set(twiddlesFor(size), this.twiddles[index] / FLOAT_BYTES);
    }
  }

  /** Short filters are padded with zeros. If the filters are refused, `into` is left as it was. */
  pack(filters: FilterMatrix, into?: Float32Array): Float32Array {
    checkSizes(filters, this.shape);
    this.checkTaps(filters);
    const packed = into ?? new Float32Array(this.floatCount);
    if (packed.length !== this.floatCount) {
      throw new EarfieldError(`Packed spectra need ${this.floatCount} floats, not ${packed.length}.`);
    }
    for (const [index, stage] of this.stages.entries()) {
      for (let tile = 0; tile * TILE_OUTPUTS < filters.outputs; tile++) {
        this.packTile(packed, filters, tile, stage, this.twiddles[index]);
      }
    }
    return packed;
  }

  private checkTaps({ taps: paths, outputs }: FilterMatrix): void {
    for (const [path, taps] of paths.entries()) {
      const frames = 4 * Math.ceil(taps.length / 4);
      this.loadTaps(taps, frames);
      if (this.kernels.isWithin(this.taps, frames, LIMITS.maxTapMagnitude)) continue;
      const tap = taps.findIndex((value) => !(Math.abs(value) <= LIMITS.maxTapMagnitude));
      throw new EarfieldError(
        `Tap ${tap} of the filter ${describePath(path, outputs)} is ${taps[tap]}. Taps must be finite and ` +
          `within ±${LIMITS.maxTapMagnitude}: design or export the filters again.`,
      );
    }
  }

  private loadTaps(taps: Float32Array, frames: number): void {
    const index = this.taps / FLOAT_BYTES;
    this.heap.set(taps, index);
    if (taps.length < frames) this.heap.fill(0, index + taps.length, index + frames);
  }

  private packTile(
    packed: Float32Array,
    { inputs, outputs, taps }: FilterMatrix,
    tile: number,
    { size, partitions, firstTap, firstFloat, firstFlag }: StagePlan,
    twiddles: number,
  ): void {
    const { kernels, heap } = this;
    const firstOutput = tile * TILE_OUTPUTS;
    const width = Math.min(TILE_OUTPUTS, outputs - firstOutput);
    const terms = partitions * inputs;
    const stride = terms * width * GROUP_BYTES;
    const floats = terms * width * 2 * size;
    const spectra = heap.subarray(this.spectra / FLOAT_BYTES, this.spectra / FLOAT_BYTES + floats);
    // Not chained: once optimised, Firefox 153 returns the whole heap from `subarray().fill()`.
    spectra.fill(0);
    const flags = firstFlag + tile * terms;
    packed.fill(0, flags, flags + terms);
    for (let input = 0; input < inputs; input++) {
      for (let column = 0; column < width; column++) {
        const path = taps[input * outputs + firstOutput + column];
        this.loadTaps(path.subarray(firstTap, firstTap + partitions * size), partitions * size);
        for (let partition = 0; partition < partitions; partition++) {
          const samples = this.taps + partition * size * FLOAT_BYTES;
          if (kernels.isSilent(samples, size)) continue;
          const term = partition * inputs + input;
          const spectrum = this.spectra + (term * width + column) * GROUP_BYTES;
          kernels.forwardFft(spectrum, stride, samples, this.silence, size, twiddles, this.work);
          packed[flags + term] = 1;
        }
      }
    }
    kernels.normaliseSpectra(this.spectra, floats, size);
    packed.set(spectra, firstFloat + firstOutput * terms * 2 * size);
  }
}
