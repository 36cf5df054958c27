import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { type ConvolverKernels, GROUP_BYTES, instantiateConvolverKernels } from "./convolver-kernels.ts";
import type { FilterMatrix } from "./filter-matrix.ts";
import { type ConvolverShape, planPartitions, type StagePlan } from "./partition-plan.ts";
import { twiddlesFor } from "./twiddles.ts";
import { FLOAT_BYTES, MemoryLayout } from "./wasm.ts";

function checkFilters(filters: FilterMatrix, { inputs, outputs, tapCount }: ConvolverShape): void {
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
    for (let tap = 0; tap < taps.length; tap++) {
      if (Math.abs(taps[tap]) <= LIMITS.maxTapMagnitude) continue;
      throw new EarfieldError(
        `Tap ${tap} of the filter ${describePath(path, outputs)} is ${taps[tap]}. Taps must be finite and ` +
          `within ±${LIMITS.maxTapMagnitude}: design or export the filters again.`,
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
  private readonly partition: number;
  private readonly silence: number;
  private readonly work: number;
  /** One output of one stage: [bin group][partition][input][8]. */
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
    this.partition = layout.reserve(largestSize);
    this.silence = layout.reserve(largestSize);
    this.work = layout.reserve(2 * largestSize);
    this.spectra = layout.reserve(floatCount / shape.outputs);
    ({ kernels: this.kernels, heap: this.heap } = instantiateConvolverKernels(layout));
    for (const [index, { size }] of stages.entries()) {
      this.heap.set(twiddlesFor(size), this.twiddles[index] / FLOAT_BYTES);
    }
  }

  /** Short filters are padded with zeros. If the filters are refused, `into` is left as it was. */
  pack(filters: FilterMatrix, into?: Float32Array): Float32Array {
    checkFilters(filters, this.shape);
    const packed = into ?? new Float32Array(this.floatCount);
    if (packed.length !== this.floatCount) {
      throw new EarfieldError(`Packed spectra need ${this.floatCount} floats, not ${packed.length}.`);
    }
    for (const [index, stage] of this.stages.entries()) {
      for (let output = 0; output < filters.outputs; output++) {
        const spectra = this.transformOutput(filters, output, stage, this.twiddles[index]);
        packed.set(spectra, stage.firstFloat + output * spectra.length);
      }
    }
    return packed;
  }

  private transformOutput(
    { inputs, outputs, taps }: FilterMatrix,
    output: number,
    { size, partitions, firstTap }: StagePlan,
    twiddles: number,
  ): Float32Array {
    const { kernels, heap } = this;
    const terms = partitions * inputs;
    const partitionIndex = this.partition / FLOAT_BYTES;
    for (let term = 0; term < terms; term++) {
      const start = firstTap + Math.floor(term / inputs) * size;
      const slice = taps[(term % inputs) * outputs + output].subarray(start, start + size);
      heap.set(slice, partitionIndex);
      heap.fill(0, partitionIndex + slice.length, partitionIndex + size);
      const spectrum = this.spectra + term * GROUP_BYTES;
      kernels.forwardFft(
        spectrum,
        terms * GROUP_BYTES,
        this.partition,
        this.silence,
        size,
        twiddles,
        this.work,
      );
    }
    const floats = terms * size * 2;
    kernels.normaliseSpectra(this.spectra, floats, size);
    return heap.subarray(this.spectra / FLOAT_BYTES, this.spectra / FLOAT_BYTES + floats);
  }
}
