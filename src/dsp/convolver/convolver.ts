import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { frameCountOf, readChannel, viewRows, writeChannels } from "../channel-rows.ts";
import type { FilterMatrix } from "../filter-matrix.ts";
import { FLOAT_BYTES, MemoryLayout } from "../wasm.ts";
import { type ConvolverKernels, instantiateConvolverKernels } from "./convolver-kernels.ts";
import { FilterPacker } from "./filter-packer.ts";
import { type ConvolverShape, checkCount, planPartitions } from "./partition-plan.ts";
import { type InputRing, Stage } from "./stage.ts";
import { Tail } from "./tail.ts";

export type { ConvolverShape };

const DEFAULT_CROSSFADE_FRAMES = 512;

/** One set of filters being played. */
interface Lane {
  readonly index: number;
  /** The address of its packed spectra. */
  filters: number;
  /** Its output for the current block, shaped [output][head size], and views of those rows. */
  readonly mix: number;
  readonly rows: Float32Array[];
}

/**
 * An inputs × outputs partitioned FFT convolver that adds no delay. Each input and each output is
 * transformed once per stage, and the paths are summed as spectra. Only the constructor, `setFilters`
 * and `reset` allocate. It is silent until it is given filters.
 */
export class Convolver {
  readonly inputs: number;
  readonly outputs: number;

  private readonly shape: ConvolverShape;
  private readonly crossfadeFrames: number;
  private readonly floatCount: number;
  private readonly kernels: ConvolverKernels;
  private readonly heap: Float32Array;
  private readonly ring: InputRing;
  private readonly head: Stage;
  private readonly tails: Tail[];
  /** Memory from here on holds the signal's past; the filters lie before it. */
  private readonly firstStateByte: number;
  private packer: FilterPacker | undefined;

  private current: Lane;
  private incoming: Lane;
  private queuedFilters: number;
  private isQueued = false;
  private hasFilters = false;
  private fadeFramesLeft = 0;
  /** The frame of the ring that is written next. */
  private position = 0;

  /** `blockSize` is the number of frames usually given to `process`. It changes the speed, not the output. */
  constructor(shape: ConvolverShape, options: { crossfadeFrames?: number; blockSize?: number } = {}) {
    const { stages, floatCount } = planPartitions(shape, options.blockSize);
    this.crossfadeFrames = options.crossfadeFrames ?? DEFAULT_CROSSFADE_FRAMES;
    checkCount("crossfadeFrames", this.crossfadeFrames, 0, LIMITS.maxCrossfadeFrames);
    this.shape = { ...shape };
    this.inputs = shape.inputs;
    this.outputs = shape.outputs;
    this.floatCount = floatCount;

    const layout = new MemoryLayout();
    const banks = [0, 1, 2].map(() => layout.reserve(floatCount));
    this.firstStateByte = layout.byteLength;
    // A tail reads two past periods while a third is being written; four keeps the length a power of two.
    const ringFrames = 4 * stages[stages.length - 1].size;
    this.ring = { address: layout.reserve(shape.inputs * ringFrames), frames: ringFrames };
    const [head, ...later] = stages.map((plan) => new Stage(shape, plan, this.ring, layout));
    this.head = head;
    this.tails = later.map((stage) => new Tail(stage, shape, head.size, layout));
    const mixes = [0, 1].map(() => layout.reserve(shape.outputs * head.size));

    ({ kernels: this.kernels, heap: this.heap } = instantiateConvolverKernels(layout));
    // The system hands memory over at its first touch, which must not come while sound plays.
    this.heap.fill(0, shape.swapsOften ? 0 : this.firstStateByte / FLOAT_BYTES);
    this.attachStages();
    [this.current, this.incoming] = mixes.map((mix, index) => ({
      index,
      filters: banks[index],
      mix,
      rows: viewRows(this.heap, mix, shape.outputs, head.size),
    }));
    this.queuedFilters = banks[2];
  }

  /** True while filters are queued whose fade has not begun. */
  get swapPending(): boolean {
    return this.isQueued;
  }

  /** Packs the filters, then swaps as `setSpectra` does. Not for the audio thread. */
  setFilters(filters: FilterMatrix): void {
    this.packer ??= new FilterPacker(this.shape, { blockSize: this.head.size });
    const index = this.queuedFilters / FLOAT_BYTES;
    this.packer.pack(filters, this.heap.subarray(index, index + this.floatCount));
    this.acceptQueuedFilters();
  }

  /**
   * Copies spectra from a `FilterPacker`. The first filters apply at once. Later ones fade in from the next
   * frame or, during a fade, from the frame after it ends; of those that wait, only the newest is kept.
   */
  setSpectra(spectra: Float32Array): void {
    if (spectra.length !== this.floatCount) {
      throw new EarfieldError(
        `These spectra hold ${spectra.length} floats, but the convolver takes ${this.floatCount}. ` +
          "Pack them with the convolver's own shape and block size.",
      );
    }
    this.heap.set(spectra, this.queuedFilters / FLOAT_BYTES);
    this.acceptQueuedFilters();
  }

  /**
   * Convolves as many frames as the outputs hold, which may differ from call to call. A missing input is
   * silence, and so is a NaN, infinite or huge sample. Inputs and outputs may be the same arrays.
   */
  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    const frames = frameCountOf(inputs, outputs);
    const blockFrames = this.head.size;
    for (let offset = 0; offset < frames; ) {
      const start = this.position & (blockFrames - 1);
      const end = Math.min(blockFrames, start + frames - offset);
      if (start === 0) this.beginBlock();
      this.takeInput(inputs, offset, start, end);
      this.giveOutput(outputs, offset, start, end);
      offset += end - start;
      this.position = (this.position + end - start) & (this.ring.frames - 1);
    }
  }

  /** Forgets all past input, and moves straight to the newest filters. */
  reset(): void {
    if (this.fadeFramesLeft > 0) this.finishFade();
    if (this.isQueued) this.takeQueuedFilters(this.current);
    this.heap.fill(0, this.firstStateByte / FLOAT_BYTES);
    this.attachStages();
    this.position = 0;
  }

  private attachStages(): void {
    this.head.attach({ kernels: this.kernels, heap: this.heap });
    for (const tail of this.tails) tail.stage.attach({ kernels: this.kernels, heap: this.heap });
  }

  private beginBlock(): void {
    this.head.advance();
    for (let index = 0; index < this.tails.length; index++) this.tails[index].beginBlock(this.position);
  }

  /** A part-filled block is transformed as it stands, and again as it fills: that is why there is no delay. */
  private takeInput(inputs: Float32Array[], offset: number, start: number, end: number): void {
    const { head, heap, ring } = this;
    const blockStart = this.position - start;
    for (let input = 0; input < this.inputs; input++) {
      const block = ring.address + (input * ring.frames + blockStart) * FLOAT_BYTES;
      if (start === 0 && end < head.size) readChannel(heap, block, undefined, 0, head.size);
      const channel = input < inputs.length ? inputs[input] : undefined;
      readChannel(heap, block + start * FLOAT_BYTES, channel, offset, end - start);
      this.kernels.sanitise(block, head.size);
      head.transformInput(input, blockStart);
    }
  }

  /** Writes frames `start` to `end` of the block, in runs that break wherever a fade ends. */
  private giveOutput(outputs: Float32Array[], offset: number, start: number, end: number): void {
    this.render(this.current);
    for (let from = start; from < end; ) {
      if (this.isQueued && this.fadeFramesLeft === 0) this.beginFade();
      const isFading = this.fadeFramesLeft > 0;
      const frames = isFading ? Math.min(end - from, this.fadeFramesLeft) : end - from;
      if (isFading) this.blendIncoming(from, frames);
      writeChannels(outputs, offset + from - start, this.current.rows, from, frames);
      if (isFading && this.fadeFramesLeft === 0) this.finishFade();
      from += frames;
    }
  }

  private render(lane: Lane): void {
    const { head, outputs } = this;
    head.render(lane.mix, lane.filters, 0);
    const isLeaving = lane === this.current && this.fadeFramesLeft > 0;
    for (let index = 0; index < this.tails.length; index++) {
      const tail = this.tails[index];
      // Filters that are fading out need not prepare what will be heard only after they have gone.
      if (!isLeaving || tail.isHeardWithin(this.fadeFramesLeft)) tail.work(lane.index, lane.filters);
      this.kernels.addRows(
        lane.mix,
        tail.rowsOf(lane.index),
        tail.stage.size * FLOAT_BYTES,
        outputs,
        head.size,
      );
    }
  }

  private acceptQueuedFilters(): void {
    this.isQueued = true;
    if (this.hasFilters) return;
    this.hasFilters = true;
    this.takeQueuedFilters(this.current);
    this.restartTails(this.current);
    // At a block's edge no render may follow in this period, so the steps owed are done now.
    this.render(this.current);
  }

  private takeQueuedFilters(lane: Lane): void {
    const freed = lane.filters;
    lane.filters = this.queuedFilters;
    this.queuedFilters = freed;
    this.isQueued = false;
  }

  private beginFade(): void {
    const lane = this.crossfadeFrames > 0 ? this.incoming : this.current;
    this.takeQueuedFilters(lane);
    this.restartTails(lane);
    this.fadeFramesLeft = this.crossfadeFrames;
    if (lane === this.current) this.render(lane);
  }

  private restartTails(lane: Lane): void {
    for (let index = 0; index < this.tails.length; index++)
      this.tails[index].restart(lane.index, lane.filters);
  }

  private blendIncoming(from: number, frames: number): void {
    this.render(this.incoming);
    this.kernels.crossfade(
      this.current.mix + from * FLOAT_BYTES,
      this.incoming.mix + from * FLOAT_BYTES,
      this.head.size * FLOAT_BYTES,
      this.outputs,
      frames,
      this.crossfadeFrames - this.fadeFramesLeft,
      this.crossfadeFrames,
    );
    this.fadeFramesLeft -= frames;
  }

  private finishFade(): void {
    const faded = this.current;
    this.current = this.incoming;
    this.incoming = faded;
    // The next filters then land in memory that is still in the cache.
    if (!this.isQueued) this.takeQueuedFilters(faded);
    this.fadeFramesLeft = 0;
  }
}
