import { type ConvolverShape, fftCostPerFrame } from "./partition-plan.ts";
import type { Stage } from "./stage.ts";
import { FLOAT_BYTES, type MemoryLayout } from "./wasm.ts";

/** The work of one set of filters. A crossfade runs two of these over the same input spectra. */
interface TailLane {
  /** [output][size] each: the period being heard, and the next one. */
  playing: number;
  preparing: number;
  /** The spectrum of the output being worked on. */
  sum: number;
  stepsDone: number;
}

/**
 * Spreads a large stage's work over the head's blocks. Input gathered in one period of `size` frames is
 * worked on during the next, and heard in the one after. The steps are: one FFT for each input; then, for
 * each output, one multiply-accumulate for each slice of bins, and one inverse FFT.
 */
export class Tail {
  readonly stage: Stage;

  private readonly inputs: number;
  private readonly outputs: number;
  private readonly blockFrames: number;
  /** Blocks in a period, and also slices in a spectrum. */
  private readonly slices: number;
  /** [block of the period]: how many steps must be done once it has begun. */
  private readonly stepsDue: Int32Array;
  private readonly lanes: TailLane[];
  private block = 0;
  private inputsDone = 0;

  constructor(stage: Stage, { inputs, outputs }: ConvolverShape, blockFrames: number, layout: MemoryLayout) {
    this.stage = stage;
    this.inputs = inputs;
    this.outputs = outputs;
    this.blockFrames = blockFrames;
    this.slices = stage.size / blockFrames;
    this.stepsDue = this.scheduleSteps();
    this.lanes = [0, 1].map(() => ({
      playing: layout.reserve(outputs * stage.size),
      preparing: layout.reserve(outputs * stage.size),
      sum: layout.reserve(2 * stage.size),
      stepsDone: 0,
    }));
  }

  /** Does the work that all filters share, for the head block that starts at frame `position` of the ring. */
  beginBlock(position: number): void {
    const { stage } = this;
    const intoPeriod = position & (stage.size - 1);
    this.block = intoPeriod / this.blockFrames;
    if (this.block === 0) this.beginPeriod();
    const inputsDue = Math.min(this.inputs, this.stepsDue[this.block]);
    for (; this.inputsDone < inputsDue; this.inputsDone++) {
      stage.transformInput(this.inputsDone, position - intoPeriod - stage.size);
    }
  }

  /** Does whatever one lane owes by now, and returns the address of its first row for the current block. */
  work(laneIndex: number, filters: number): number {
    const { stage, slices, blockFrames } = this;
    const lane = this.lanes[laneIndex];
    for (const due = this.stepsDue[this.block] - this.inputs; lane.stepsDone < due; lane.stepsDone++) {
      const slice = lane.stepsDone % (slices + 1);
      const output = (lane.stepsDone - slice) / (slices + 1);
      if (slice < slices) stage.accumulate(lane.sum, filters, output, slice * blockFrames, blockFrames, 0);
      else stage.transformOutput(lane.preparing, output, lane.sum);
    }
    return lane.playing + this.block * blockFrames * FLOAT_BYTES;
  }

  /**
   * Brings a lane to where it would be had it always run these filters, so that head and tail fade as one.
   * With the steps that `work` then repeats, this reads the filters at most twice.
   */
  restart(laneIndex: number, filters: number): void {
    const lane = this.lanes[laneIndex];
    this.stage.render(lane.playing, filters, this.outputs, 1);
    lane.stepsDone = 0;
  }

  private beginPeriod(): void {
    this.stage.advance();
    this.inputsDone = 0;
    for (let index = 0; index < this.lanes.length; index++) {
      const lane = this.lanes[index];
      const prepared = lane.preparing;
      lane.preparing = lane.playing;
      lane.playing = prepared;
      lane.stepsDone = 0;
    }
  }

  /** Gives each step to the block in which the middle of its cost falls. */
  private scheduleSteps(): Int32Array {
    const { stage, inputs, outputs, slices } = this;
    const fftCost = stage.size * fftCostPerFrame(stage.size);
    const sliceCost = this.blockFrames * stage.partitions * inputs;
    const costPerBlock = ((inputs + outputs) * fftCost) / slices + outputs * sliceCost;
    const stepsDue = new Int32Array(slices);
    let spent = 0;
    for (let step = 0; step < inputs + outputs * (slices + 1); step++) {
      const cost = step < inputs || (step - inputs) % (slices + 1) === slices ? fftCost : sliceCost;
      stepsDue.fill(step + 1, Math.floor((spent + cost / 2) / costPerBlock));
      spent += cost;
    }
    return stepsDue;
  }
}
