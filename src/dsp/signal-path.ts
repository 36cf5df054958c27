import { Convolver, type ConvolverShape } from "./convolver.ts";
import { Limiter } from "./limiter.ts";
import { OutputSolo } from "./output-solo.ts";

export interface SignalPathOptions {
  /** Hertz. */
  sampleRate: number;
  crossfadeFrames?: number;
  /** Linear gain; 1 by default. */
  volume?: number;
}

/** Convolver → volume → limiter: all that lies between the inputs and the drivers, live or offline. */
export class SignalPath {
  readonly convolver: Convolver;
  readonly solo: OutputSolo;
  /** The delay on top of the filters' own. */
  readonly latencyFrames: number;

  private readonly limiter: Limiter;

  constructor(shape: ConvolverShape, { sampleRate, crossfadeFrames, volume }: SignalPathOptions) {
    this.convolver = new Convolver(shape, { crossfadeFrames });
    this.solo = new OutputSolo(sampleRate);
    this.limiter = new Limiter(shape.outputs, sampleRate, volume);
    this.latencyFrames = this.limiter.latencyFrames;
  }

  /** Ramps to a new linear gain. */
  setVolume(linear: number): void {
    this.limiter.setVolume(linear);
  }

  /** Takes any number of frames, and allocates nothing. Inputs and outputs may be the same arrays. */
  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    this.convolver.process(inputs, outputs);
    this.solo.process(outputs);
    this.limiter.process(outputs, outputs);
  }
}
