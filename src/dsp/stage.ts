import { type ConvolverKernels, GROUP_BINS, GROUP_BYTES } from "./convolver-kernels.ts";
import type { ConvolverShape, StagePlan } from "./partition-plan.ts";
import { twiddlesFor } from "./twiddles.ts";
import { FLOAT_BYTES, type KernelInstance, type MemoryLayout } from "./wasm.ts";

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
  readonly partitions: number;

  private kernels!: ConvolverKernels;
  private readonly inputs: number;
  private readonly ring: InputRing;
  private readonly firstByte: number;
  private readonly slots: number;
  private readonly twiddles: number;
  private readonly work: number;
  /** [bin group][slot][input][8]. Older blocks are in later slots, wrapping round. */
  private readonly history: number;
  private newestSlot = 0;

  constructor(shape: ConvolverShape, plan: StagePlan, ring: InputRing, layout: MemoryLayout) {
    this.size = plan.size;
    this.partitions = plan.partitions;
    this.inputs = shape.inputs;
    this.ring = ring;
    this.firstByte = plan.firstFloat * FLOAT_BYTES;
    // The spare slot lets the block before the newest be worked out again, for new filters.
    this.slots = plan.partitions + 1;
    this.twiddles = layout.reserve(twiddlesFor(plan.size).length);
    this.work = layout.reserve(2 * plan.size);
    this.history = layout.reserve(this.slots * shape.inputs * 2 * plan.size);
  }

  /** Called once, when the memory that the constructor reserved exists. */
  attach({ kernels, heap }: KernelInstance<ConvolverKernels>): void {
    this.kernels = kernels;
    heap.set(twiddlesFor(this.size), this.twiddles / FLOAT_BYTES);
  }

  /** Makes room for a new block of input by forgetting the oldest. */
  advance(): void {
    this.newestSlot = (this.newestSlot === 0 ? this.slots : this.newestSlot) - 1;
  }

  /** Transforms the newest block of one input, which starts at frame `blockStart` of the ring. */
  transformInput(input: number, blockStart: number): void {
    const { ring, size, inputs } = this;
    const row = ring.address + input * ring.frames * FLOAT_BYTES;
    this.kernels.forwardFft(
      this.history + (this.newestSlot * inputs + input) * GROUP_BYTES,
      this.slots * inputs * GROUP_BYTES,
      row + ((blockStart - size) & (ring.frames - 1)) * FLOAT_BYTES,
      row + (blockStart & (ring.frames - 1)) * FLOAT_BYTES,
      size,
      this.twiddles,
      this.work,
    );
  }

  /** Writes some bins of one output's spectrum into `sum`, for the newest block (age 0) or the one before. */
  accumulate(
    sum: number,
    filters: number,
    output: number,
    firstBin: number,
    bins: number,
    age: number,
  ): void {
    const terms = this.partitions * this.inputs;
    const ringTerms = this.slots * this.inputs;
    const firstGroup = firstBin / GROUP_BINS;
    this.kernels.multiplyAccumulate(
      sum + firstGroup * GROUP_BYTES,
      filters + this.firstByte + ((output * this.size) / GROUP_BINS + firstGroup) * terms * GROUP_BYTES,
      this.history + firstGroup * ringTerms * GROUP_BYTES,
      bins / GROUP_BINS,
      terms,
      ((this.newestSlot + age) % this.slots) * this.inputs,
      ringTerms,
    );
  }

  /** Turns a finished `sum` into row `output` of `results`, shaped [output][size]. */
  transformOutput(results: number, output: number, sum: number): void {
    this.kernels.inverseFft(results + output * this.size * FLOAT_BYTES, sum, this.size, this.twiddles);
  }

  /** Works out one whole block of every output. */
  render(results: number, filters: number, outputs: number, age: number): void {
    for (let output = 0; output < outputs; output++) {
      this.accumulate(this.work, filters, output, 0, this.size, age);
      this.transformOutput(results, output, this.work);
    }
  }
}
