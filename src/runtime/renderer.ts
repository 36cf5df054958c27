import type { Designer } from "../design/designer.ts";
import { SceneDesigner } from "../design/scenes/scene-designer.ts";
import { SignalPath } from "../dsp/signal-path.ts";
import type { Pose } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import type { SceneChannel } from "../scene/scene-channel.ts";
import type { HeadMotion } from "../tracking/pose-track.ts";

export interface RenderedScene {
  channels: readonly SceneChannel[];
  /** Where each channel is at that moment of its own sound. Without it, nothing moves. */
  positionsAt?: (seconds: number) => Vector3[];
}

/** The engine without Web Audio: the same filters, crossfades and limiter, driven by the caller. */
export class Renderer {
  /** The scene's channels if there is one, else the rig's inputs. */
  readonly inputs: number;
  readonly outputs: number;
  readonly latencyFrames: number;
  /** How long the output goes on after the input has ended. */
  readonly tailFrames: number;
  private readonly path: SignalPath;
  private readonly scene: SceneDesigner | undefined;
  private readonly positionsAt: RenderedScene["positionsAt"];
  private frame = 0;
  private designedFor = "";
  private placedFor = "";

  /** `motions` move the first listeners, on the clock of the output. The rest stay in their seats. */
  constructor(
    private readonly designer: Designer,
    private readonly motions: readonly HeadMotion[] = [],
    rendered?: RenderedScene,
  ) {
    const { shape, sampleRate, crossfadeFrames } = designer;
    const scene = rendered && new SceneDesigner(designer, rendered.channels);
    this.scene = scene;
    this.positionsAt = rendered?.positionsAt;
    this.inputs = (scene?.shape ?? shape).inputs;
    this.outputs = shape.outputs;
    this.path = new SignalPath(shape, { sampleRate, crossfadeFrames, scene });
    const sceneTail = scene?.feeds === "inputs" ? scene.shape.tapCount - 1 : 0;
    this.latencyFrames = designer.delayFrames + (scene?.extraDelayFrames ?? 0) + this.path.latencyFrames;
    this.tailFrames = shape.tapCount - 1 + sceneTail + this.path.latencyFrames;
    this.follow(0);
  }

  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    if (this.motions.length === 0 && !this.positionsAt) {
      this.play(inputs, outputs);
      return;
    }
    const { crossfadeFrames } = this.designer;
    for (let start = 0; start < outputs[0].length; ) {
      const intoFade = this.frame % crossfadeFrames;
      if (intoFade === 0) this.follow(this.scene?.crossfadeFrames ?? 0);
      const end = Math.min(outputs[0].length, start + crossfadeFrames - intoFade);
      const part = (channel: Float32Array): Float32Array => channel.subarray(start, end);
      this.play(inputs.map(part), outputs.map(part));
      this.frame += end - start;
      start = end;
    }
  }

  private play(inputs: Float32Array[], outputs: Float32Array[]): void {
    if (this.scene) this.path.process([], outputs, inputs);
    else this.path.process(inputs, outputs);
  }

  /** Starts fades to the filters that will be right when their ends reach the ears. */
  private follow(sceneLeadFrames: number): void {
    const { designer, scene, path, frame } = this;
    const { seats, sampleRate, crossfadeFrames, flightSeconds } = designer;
    const leadSeconds = (crossfadeFrames + path.latencyFrames) / sampleRate + flightSeconds;
    const poses = seats.map(
      (seat, listener): Pose => this.motions[listener]?.(frame / sampleRate, leadSeconds) ?? seat,
    );
    const key = JSON.stringify(poses);
    // A scene that feeds the drivers itself leaves the rig's own filters with nothing to play.
    if (key !== this.designedFor && scene?.feeds !== "outputs")
      path.convolver.setFilters(designer.design(poses));
    this.designedFor = key;
    if (!scene || frame % scene.crossfadeFrames !== 0) return;
    const positions = this.positionsAt?.((frame + sceneLeadFrames) / sampleRate);
    // Only what has moved is designed again.
    if (positions || key !== this.placedFor) path.sceneConvolver?.setFilters(scene.design(poses, positions));
    this.placedFor = key;
  }
}
