import { Convolver, type ConvolverShape } from "./convolver.ts";
import { Limiter } from "./limiter.ts";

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
  /** The delay on top of the filters' own. */
  readonly latencyFrames: number;

  private readonly limiter: Limiter;

  constructor(shape: ConvolverShape, { sampleRate, crossfadeFrames, volume }: SignalPathOptions) {
    this.convolver = new Convolver(shape, { crossfadeFrames });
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
    this.limiter.process(outputs, outputs);
  }
}
