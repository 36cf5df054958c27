import { Convolver, type ConvolverShape } from "./convolver/convolver.ts";
import { Limiter } from "./limiter.ts";
import { OutputSolo } from "./output-solo.ts";

const QUANTUM_FRAMES = 128;
const NO_CHANNELS: Float32Array[] = [];

/** A second convolver, which places a scene's channels. Its sound joins the rig's inputs, or its outputs. */
export interface SceneConvolverLayout {
  shape: ConvolverShape;
  crossfadeFrames: number;
  feeds: "inputs" | "outputs";
}

export interface SignalPathOptions {
  /** Hertz. */
  sampleRate: number;
  crossfadeFrames?: number;
  /** Linear gain; 1 by default. */
  volume?: number;
  scene?: SceneConvolverLayout;
}

function addChannels(sums: Float32Array[], terms: Float32Array[]): void {
  for (let channel = 0; channel < sums.length && channel < terms.length; channel++) {
    const sum = sums[channel];
    const term = terms[channel];
    for (let frame = 0; frame < sum.length; frame++) sum[frame] += term[frame];
  }
}

/** Scene → convolver → volume → limiter: all that lies between the inputs and the drivers, live or offline. */
export class SignalPath {
  readonly convolver: Convolver;
  readonly solo: OutputSolo;
  readonly sceneConvolver: Convolver | undefined;
  /** The delay on top of the filters' own. */
  readonly latencyFrames: number;

  private readonly limiter: Limiter;
  private readonly sceneFeedsInputs: boolean;
  private sceneSound: Float32Array[];

  constructor(shape: ConvolverShape, { sampleRate, crossfadeFrames, volume, scene }: SignalPathOptions) {
    this.convolver = new Convolver(shape, { crossfadeFrames });
    this.solo = new OutputSolo(sampleRate);
    this.sceneConvolver = scene && new Convolver(scene.shape, { crossfadeFrames: scene.crossfadeFrames });
    this.sceneFeedsInputs = scene?.feeds === "inputs";
    this.sceneSound = Array.from(
      { length: scene?.shape.outputs ?? 0 },
      () => new Float32Array(QUANTUM_FRAMES),
    );
    this.limiter = new Limiter(shape.outputs, sampleRate, volume);
    this.latencyFrames = this.limiter.latencyFrames;
  }

  /** Ramps to a new linear gain. */
  setVolume(linear: number): void {
    this.limiter.setVolume(linear);
  }

  /**
   * Takes any number of frames. Inputs and outputs may be the same arrays. It allocates nothing, unless it has
   * a scene and the number of frames has changed.
   */
  process(inputs: Float32Array[], outputs: Float32Array[], sceneInputs: Float32Array[] = NO_CHANNELS): void {
    if (this.sceneConvolver) {
      if (this.sceneSound[0].length !== outputs[0].length) this.resizeSceneSound(outputs[0].length);
      this.sceneConvolver.process(sceneInputs, this.sceneSound);
    }
    if (this.sceneFeedsInputs) {
      addChannels(this.sceneSound, inputs);
      this.convolver.process(this.sceneSound, outputs);
    } else {
      this.convolver.process(inputs, outputs);
      addChannels(outputs, this.sceneSound);
    }
    this.solo.process(outputs);
    this.limiter.process(outputs, outputs);
  }

  private resizeSceneSound(frames: number): void {
    this.sceneSound = this.sceneSound.map(() => new Float32Array(frames));
  }
}
