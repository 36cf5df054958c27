import { FLOAT_BYTES, type MemoryLayout } from "../wasm.ts";
import { TILE_OUTPUTS } from "./convolver-kernels.ts";
import { type ConvolverShape, fftCostPerFrame, workingBlocks } from "./partition-plan.ts";
import type { Stage } from "./stage.ts";

/** The finest cut of a multiply-accumulate. */
const SLICE_BINS = 32;

/** The work of one set of filters. A crossfade runs two of these over the same input spectra. */
interface TailLane {
  /** [output][size] each: the results of this period's work, and of the period before. */
  newer: number;
  older: number;
  /** The spectra of the tile being worked on, which mean nothing unless it has sound. */
  sums: number;
  hasSound: boolean;
  stepsDone: number;
}

/** A multiply-accumulate over some bins of the tile that starts at `output` or, with no bins, its inverse FFT. */
interface Step {
  block: number;
  output: number;
  firstBin: number;
  bins: number;
}

/**
 * Spreads a large stage's work over the head's blocks. Input gathered in one period of `size` frames is
 * worked on in the first blocks of the next, and heard from the last of those on. The work is one FFT for each
 * input; then, for each tile, a multiply-accumulate in slices of bins, and one inverse FFT for each output.
 */
export class Tail {
  readonly stage: Stage;

  private readonly blockFrames: number;
  /** The block of the period in which its results are first heard. */
  private readonly dueBlock: number;
  /** [input]: the block in which it is transformed. */
  private readonly inputBlocks: number[] = [];
  private readonly steps: Step[] = [];
  private readonly lanes: TailLane[];
  private block = 0;
  private inputsDone = 0;

  constructor(stage: Stage, shape: ConvolverShape, blockFrames: number, layout: MemoryLayout) {
    this.stage = stage;
    this.blockFrames = blockFrames;
    this.dueBlock = workingBlocks(stage.plan, blockFrames) - 1;
    this.schedule(shape);
    this.lanes = [0, 1].map(() => ({
      newer: layout.reserve(shape.outputs * stage.size),
      older: layout.reserve(shape.outputs * stage.size),
      sums: layout.reserve(stage.sumFloats),
      hasSound: false,
      stepsDone: 0,
    }));
  }

  /** Does the work that all filters share, for the head block that starts at frame `position` of the ring. */
  beginBlock(position: number): void {
    const { stage, inputBlocks } = this;
    const intoPeriod = position & (stage.size - 1);
    this.block = intoPeriod / this.blockFrames;
    if (this.block === 0) this.beginPeriod();
    while (this.inputsDone < inputBlocks.length && inputBlocks[this.inputsDone] <= this.block) {
      stage.transformInput(this.inputsDone++, position - intoPeriod - stage.size);
    }
  }

  /** Whether this period's results may be heard within `frames` of any frame of the current block. */
  isHeardWithin(frames: number): boolean {
    return frames > (this.dueBlock - this.block - 1) * this.blockFrames;
  }

  /** Does whatever one lane owes by now. */
  work(laneIndex: number, filters: number): void {
    const { stage, steps } = this;
    const lane = this.lanes[laneIndex];
    while (lane.stepsDone < steps.length && steps[lane.stepsDone].block <= this.block) {
      const { output, firstBin, bins } = steps[lane.stepsDone++];
      if (bins === 0) stage.transformOutput(lane.newer, output, lane.sums, lane.hasSound);
      else lane.hasSound = stage.accumulate(lane.sums, filters, output / TILE_OUTPUTS, firstBin, bins, 0);
    }
  }

  /** The address of a lane's first row for the current block. */
  rowsOf(laneIndex: number): number {
    const lane = this.lanes[laneIndex];
    const frame = (this.block - this.dueBlock) * this.blockFrames;
    return frame >= 0
      ? lane.newer + frame * FLOAT_BYTES
      : lane.older + (frame + this.stage.size) * FLOAT_BYTES;
  }

  /**
   * Brings a lane to where it would be had it always run these filters, so that head and tail fade as one.
   * With the steps that `work` then repeats, this reads the filters at most twice.
   */
  restart(laneIndex: number, filters: number): void {
    const lane = this.lanes[laneIndex];
    if (this.block < this.dueBlock) this.stage.render(lane.older, filters, 1);
    lane.stepsDone = 0;
  }

  private beginPeriod(): void {
    this.stage.advance();
    this.inputsDone = 0;
    for (let index = 0; index < this.lanes.length; index++) {
      const lane = this.lanes[index];
      const finished = lane.newer;
      lane.newer = lane.older;
      lane.older = finished;
      lane.stepsDone = 0;
    }
  }

  /** Gives each piece of work to the block in which the middle of its cost falls. */
  private schedule({ inputs, outputs }: ConvolverShape): void {
    const { steps } = this;
    const { size, partitions } = this.stage.plan;
    const fftCost = size * fftCostPerFrame(size);
    const periodCost = (inputs + outputs) * fftCost + inputs * outputs * partitions * size;
    let spent = 0;
    const blockFor = (cost: number): number => {
      spent += cost;
      return Math.floor(((spent - cost / 2) / periodCost) * (this.dueBlock + 1));
    };
    for (let input = 0; input < inputs; input++) this.inputBlocks.push(blockFor(fftCost));
    for (let output = 0; output < outputs; output += TILE_OUTPUTS) {
      const width = Math.min(TILE_OUTPUTS, outputs - output);
      for (let firstBin = 0; firstBin < size; firstBin += SLICE_BINS) {
        const block = blockFor(SLICE_BINS * partitions * inputs * width);
        if (firstBin > 0 && steps[steps.length - 1].block === block)
          steps[steps.length - 1].bins += SLICE_BINS;
        else steps.push({ block, output, firstBin, bins: SLICE_BINS });
      }
      for (let column = 0; column < width; column++) {
        steps.push({ block: blockFor(fftCost), output: output + column, firstBin: 0, bins: 0 });
      }
    }
  }
}
