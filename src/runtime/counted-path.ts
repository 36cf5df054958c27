import type { Convolver } from "../dsp/convolver/convolver.ts";
import { SignalPath } from "../dsp/signal-path.ts";
import type { ConvolverName, PathLayout } from "./path-layout.ts";

const NO_CHANNELS: Float32Array[] = [];

/** A signal path that counts its frames, and so knows when each convolver may begin a fade. */
export class CountedPath {
  /** The scene's channels if there is one, else the rig's inputs. */
  readonly inputs: number;
  readonly outputs: number;
  readonly latencyFrames: number;
  /** How long the output goes on after the input has ended. */
  readonly tailFrames: number;
  protected readonly path: SignalPath;
  protected frame = 0;
  private readonly dueOfRig: [ConvolverName, Convolver][];
  private readonly dueOfBoth: [ConvolverName, Convolver][];

  constructor(
    readonly layout: PathLayout,
    volume?: number,
  ) {
    const { shape, sampleRate, crossfadeFrames, delayFrames, scene } = layout;
    this.inputs = (scene?.shape ?? shape).inputs;
    this.outputs = shape.outputs;
    this.path = new SignalPath(shape, { sampleRate, crossfadeFrames, scene, volume });
    const { convolver, sceneConvolver } = this.path;
    // A scene that feeds the drivers itself leaves the rig's own filters with nothing else to play.
    this.dueOfRig = scene?.feeds === "outputs" ? [] : [["rig", convolver]];
    this.dueOfBoth = sceneConvolver ? [...this.dueOfRig, ["scene", sceneConvolver]] : this.dueOfRig;
    const sceneTail = scene?.feeds === "inputs" ? scene.shape.tapCount - 1 : 0;
    this.latencyFrames = delayFrames + (scene?.extraDelayFrames ?? 0) + this.path.latencyFrames;
    this.tailFrames = shape.tapCount - 1 + sceneTail + this.path.latencyFrames;
  }

  /** Ramps to a new linear gain. */
  setVolume(linear: number): void {
    this.path.setVolume(linear);
  }

  soloOutput(output: number | null): void {
    this.path.solo.select(output);
  }

  protected get soundSeconds(): number {
    return this.frame / this.layout.sampleRate;
  }

  /** The convolvers that can begin a fade, when asked at the start of one of the rig's. */
  protected dueConvolvers(): [ConvolverName, Convolver][] {
    const { scene } = this.layout;
    return scene && this.frame % scene.crossfadeFrames === 0 ? this.dueOfBoth : this.dueOfRig;
  }

  /** Plays a block, and yields wherever a fade may begin. */
  protected *playByFades(inputs: Float32Array[], outputs: Float32Array[]): Generator<void> {
    const { crossfadeFrames } = this.layout;
    for (let start = 0; start < outputs[0].length; ) {
      const intoFade = this.frame % crossfadeFrames;
      if (intoFade === 0) yield;
      const end = Math.min(outputs[0].length, start + crossfadeFrames - intoFade);
      const part = (channel: Float32Array): Float32Array => channel.subarray(start, end);
      this.play(inputs.map(part), outputs.map(part));
      start = end;
    }
  }

  protected play(inputs: Float32Array[], outputs: Float32Array[], ears = NO_CHANNELS): void {
    if (this.layout.scene) this.path.process(ears, outputs, inputs);
    else this.path.process(inputs, outputs);
    this.frame += outputs[0].length;
  }
}
