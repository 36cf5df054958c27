import type { Designer } from "../design/designer.ts";
import { SignalPath } from "../dsp/signal-path.ts";
import type { Pose } from "../geometry/pose.ts";
import type { HeadMotion } from "../tracking/pose-track.ts";

/** The engine without Web Audio: the same filters, crossfades and limiter, driven by the caller. */
export class Renderer {
  readonly inputs: number;
  readonly outputs: number;
  readonly latencyFrames: number;
  /** How long the output goes on after the input has ended. */
  readonly tailFrames: number;
  private readonly path: SignalPath;
  private frame = 0;
  private designedFor = "";

  /** `motions` move the first listeners, on the clock of the output. The rest stay in their seats. */
  constructor(
    private readonly designer: Designer,
    private readonly motions: readonly HeadMotion[] = [],
  ) {
    const { shape, sampleRate, crossfadeFrames } = designer;
    this.inputs = shape.inputs;
    this.outputs = shape.outputs;
    this.path = new SignalPath(shape, { sampleRate, crossfadeFrames });
    this.latencyFrames = designer.delayFrames + this.path.latencyFrames;
    this.tailFrames = shape.tapCount - 1 + this.path.latencyFrames;
    this.follow();
  }

  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    if (this.motions.length === 0) {
      this.path.process(inputs, outputs);
      return;
    }
    const { crossfadeFrames } = this.designer;
    for (let start = 0; start < outputs[0].length; ) {
      const intoFade = this.frame % crossfadeFrames;
      if (intoFade === 0) this.follow();
      const end = Math.min(outputs[0].length, start + crossfadeFrames - intoFade);
      const part = (channel: Float32Array): Float32Array => channel.subarray(start, end);
      this.path.process(inputs.map(part), outputs.map(part));
      this.frame += end - start;
      start = end;
    }
  }

  /** Starts a fade to the filters that will be right when its end reaches the ears. */
  private follow(): void {
    const { seats, sampleRate, crossfadeFrames, flightSeconds } = this.designer;
    const leadSeconds = (crossfadeFrames + this.path.latencyFrames) / sampleRate + flightSeconds;
    const poses = seats.map(
      (seat, listener): Pose => this.motions[listener]?.(this.frame / sampleRate, leadSeconds) ?? seat,
    );
    const key = JSON.stringify(poses);
    if (key !== this.designedFor) this.path.convolver.setFilters(this.designer.design(poses));
    this.designedFor = key;
  }
}
