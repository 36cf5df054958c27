import { FLOAT_BYTES, type KernelInstance, type MemoryLayout } from "../wasm.ts";
import { type ConvolverKernels, GROUP_BINS, GROUP_BYTES, TILE_OUTPUTS } from "./convolver-kernels.ts";
import type { ConvolverShape, StagePlan } from "./partition-plan.ts";
import { twiddlesFor } from "./twiddles.ts";

/** Recent input samples, shaped [input][frames], which all stages read. `frames` is a power of two. */
export interface InputRing {
  address: number;
  frames: number;
}

/**
 * Uniformly partitioned overlap-save convolution over one stretch of the filters, in steps that the caller
 * schedules. It keeps the spectra of past input; the filters are passed in, so any number can share them.
 */
export class Stage {
  readonly size: number;
  readonly plan: StagePlan;
  /** The floats that `accumulate` needs for its sums, shaped [output of the tile][2·size]. */
  readonly sumFloats: number;

  private kernels!: ConvolverKernels;
  private heap!: Float32Array;
  private readonly inputs: number;
  private readonly outputs: number;
  private readonly ring: InputRing;
  private readonly slots: number;
  private readonly twiddles: number;
  private readonly work: number;
  /** [bin group][slot][input][8]. Older blocks are in later slots, wrapping round. */
  private readonly history: number;
  /** [slot][input]: zero where the block was silent, and its history is stale. */
  private readonly inputFlags: number;
  private readonly termList: number;
  private newestSlot = 0;
  private isBackwards = false;

  constructor(shape: ConvolverShape, plan: StagePlan, ring: InputRing, layout: MemoryLayout) {
    this.size = plan.size;
    this.plan = plan;
    this.sumFloats = Math.min(TILE_OUTPUTS, shape.outputs) * 2 * plan.size;
    this.inputs = shape.inputs;
    this.outputs = shape.outputs;
    this.ring = ring;
    // The spare slot lets the block before the newest be worked out again, for new filters.
    this.slots = plan.partitions + 1;
    this.twiddles = layout.reserve(twiddlesFor(plan.size).length);
    this.work = layout.reserve(this.sumFloats);
    this.history = layout.reserve(this.slots * shape.inputs * 2 * plan.size);
    this.inputFlags = layout.reserve(this.slots * shape.inputs);
    this.termList = layout.reserve(3 * plan.partitions * shape.inputs);
  }

  /** Called once, when the memory that the constructor reserved exists. */
  attach({ kernels, heap }: KernelInstance<ConvolverKernels>): void {
    this.kernels = kernels;
    this.heap = heap;
    heap.set(twiddlesFor(this.size), this.twiddles / FLOAT_BYTES);
  }

  /** Makes room for a new block of input by forgetting the oldest. */
  advance(): void {
    this.newestSlot = (this.newestSlot === 0 ? this.slots : this.newestSlot) - 1;
  }

  /** Transforms the newest block of one input, which starts at frame `blockStart` of the ring. */
  transformInput(input: number, blockStart: number): void {
    const { kernels, ring, size, inputs } = this;
    const row = ring.address + input * ring.frames * FLOAT_BYTES;
    const older = row + ((blockStart - size) & (ring.frames - 1)) * FLOAT_BYTES;
    const newer = row + (blockStart & (ring.frames - 1)) * FLOAT_BYTES;
    const term = this.newestSlot * inputs + input;
    const isSilent = kernels.isSilent(newer, size) && kernels.isSilent(older, size);
    this.heap[this.inputFlags / FLOAT_BYTES + term] = isSilent ? 0 : 1;
    if (isSilent) return;
    const stride = this.slots * inputs * GROUP_BYTES;
    kernels.forwardFft(
      this.history + term * GROUP_BYTES,
      stride,
      older,
      newer,
      size,
      this.twiddles,
      this.work,
    );
  }

  /**
   * Writes some bins of one tile's spectra into `sums`, for the newest block (age 0) or the one before.
   * Returns false, and writes nothing, if the whole tile is silent.
   */
  accumulate(
    sums: number,
    filters: number,
    tile: number,
    firstBin: number,
    bins: number,
    age: number,
  ): boolean {
    const { kernels, plan, size, inputs, termList } = this;
    const terms = plan.partitions * inputs;
    const ringTerms = this.slots * inputs;
    const width = Math.min(TILE_OUTPUTS, this.outputs - tile * TILE_OUTPUTS);
    const flags = filters + (plan.firstFlag + tile * terms) * FLOAT_BYTES;
    const firstTerm = ((this.newestSlot + age) % this.slots) * inputs;
    const runs = kernels.listTerms(termList, flags, this.inputFlags, terms, firstTerm, ringTerms, width);
    if (runs === 0) return false;

    const firstGroup = firstBin / GROUP_BINS;
    const tileFilters = filters + (plan.firstFloat + tile * TILE_OUTPUTS * terms * 2 * size) * FLOAT_BYTES;
    const filterStride = terms * width * GROUP_BYTES;
    const historyStride = ringTerms * GROUP_BYTES;
    kernels.multiplyAccumulate(
      sums + firstGroup * GROUP_BYTES,
      2 * size * FLOAT_BYTES,
      tileFilters + firstGroup * filterStride,
      filterStride,
      this.history + firstGroup * historyStride,
      historyStride,
      bins / GROUP_BINS,
      termList,
      runs,
      width,
    );
    return true;
  }

  /** Turns its tile's finished `sums` into row `output` of `results`, shaped [output][size]. */
  transformOutput(results: number, output: number, sums: number, hasSound: boolean): void {
    const { size } = this;
    const row = results + output * size * FLOAT_BYTES;
    const sum = sums + (output % TILE_OUTPUTS) * 2 * size * FLOAT_BYTES;
    if (hasSound) this.kernels.inverseFft(row, sum, size, this.twiddles);
    else this.heap.fill(0, row / FLOAT_BYTES, row / FLOAT_BYTES + size);
  }

  /** Works out one whole block of every output. */
  render(results: number, filters: number, age: number): void {
    const { outputs, work } = this;
    const tiles = Math.ceil(outputs / TILE_OUTPUTS);
    // Filters that outgrow the cache would evict themselves, unless each pass starts where the last one ended.
    this.isBackwards = !this.isBackwards;
    for (let step = 0; step < tiles; step++) {
      const tile = this.isBackwards ? tiles - 1 - step : step;
      const hasSound = this.accumulate(work, filters, tile, 0, this.size, age);
      const end = Math.min(outputs, (tile + 1) * TILE_OUTPUTS);
      for (let output = tile * TILE_OUTPUTS; output < end; output++)
        this.transformOutput(results, output, work, hasSound);
    }
  }
}
