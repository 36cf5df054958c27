import type { Designer } from "../design/designer.ts";
import { SignalPath } from "../dsp/signal-path.ts";

/** The engine without Web Audio: the same filters, convolver and limiter, driven by the caller. */
export class Renderer {
  readonly inputs: number;
  readonly outputs: number;
  readonly latencyFrames: number;
  /** How long the output goes on after the input has ended. */
  readonly tailFrames: number;
  private readonly path: SignalPath;

  constructor(designer: Designer) {
    const { shape, sampleRate, crossfadeFrames } = designer;
    this.inputs = shape.inputs;
    this.outputs = shape.outputs;
    this.path = new SignalPath(shape, { sampleRate, crossfadeFrames });
    this.path.convolver.setFilters(designer.design());
    this.latencyFrames = designer.delayFrames + this.path.latencyFrames;
    this.tailFrames = shape.tapCount - 1 + this.path.latencyFrames;
  }

  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    this.path.process(inputs, outputs);
  }
}
