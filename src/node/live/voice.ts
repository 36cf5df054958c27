import { LIVE_BLOCK_FRAMES, type LiveRenderer } from "../../runtime/live-renderer.ts";
import { downmixOf } from "../../scene/downmix.ts";
import { Fader } from "./fader.ts";
import type { VoicePlan } from "./sound-protocol.ts";
import { createLiveBlocks, type Source } from "./sources.ts";

/** After its tail a voice works on for this long, so that the limiter has let go and a control has taken effect. */
const AWAKE_SECONDS = 1;

/** A short sound at the ears, and the programme's gain beneath it. */
export interface Overlay {
  isSounding: boolean;
  /** Left and right. */
  readonly blocks: Float32Array[];
  readonly programmeGains: Float32Array;
}

/**
 * One source through one rig. Voices are crossfaded at their inputs, so each plays only what its filters have seen
 * from the start, and the old one's tail rings out.
 */
export class Voice {
  readonly outputs: Float32Array[];
  private readonly inputs: Float32Array[];
  /** The rig's own inputs, which are `inputs` unless there is a scene. */
  private readonly ears: Float32Array[];
  /** Since anything but zeros went in. */
  private quietFrames = 0;
  private isSoloing = false;
  /** [input][left, right] */
  private readonly downmix: number[][] | undefined;
  /** On while beds play as plain stereo. */
  private readonly plainFader: Fader;

  constructor(
    readonly plan: VoicePlan,
    readonly source: Source,
    readonly renderer: LiveRenderer,
    readonly fader: Fader,
    isBypassed: boolean,
  ) {
    this.downmix = plan.scene && downmixOf(plan.scene);
    this.plainFader = new Fader(plan.layout.sampleRate, isBypassed || plan.isPlain);
    this.outputs = createLiveBlocks(renderer.outputs);
    this.inputs = createLiveBlocks(renderer.inputs);
    this.ears = plan.layout.scene ? createLiveBlocks(plan.layout.shape.inputs) : this.inputs;
  }

  get isIdle(): boolean {
    return this.quietFrames > this.renderer.tailFrames + AWAKE_SECONDS * this.plan.layout.sampleRate;
  }

  get isOver(): boolean {
    return this.fader.isOut && this.quietFrames > this.renderer.tailFrames;
  }

  wake(): void {
    this.quietFrames = 0;
  }

  setBypass(isOn: boolean): void {
    this.plainFader.isOn = isOn || this.plan.isPlain;
  }

  soloOutput(output: number | null): void {
    this.isSoloing = output !== null && output < this.renderer.outputs;
    this.renderer.soloOutput(this.isSoloing ? output : null);
  }

  /** Returns false if it is idle, and has left `outputs` alone. */
  play(overlay: Overlay): boolean {
    const { source, fader, inputs, ears, renderer } = this;
    const isHeard = !fader.isOut && (!source.isSilent || overlay.isSounding || this.isSoloing);
    this.quietFrames = isHeard ? 0 : this.quietFrames + LIVE_BLOCK_FRAMES;
    fader.next();
    this.plainFader.next();
    if (this.isIdle) {
      renderer.skip(LIVE_BLOCK_FRAMES);
      return false;
    }
    const { gains } = fader;
    const { gain } = this.plan;
    const { programmeGains } = overlay;
    for (let input = 0; input < inputs.length; input++) {
      const block = inputs[input];
      // Mono or stereo goes to every listener.
      const given = source.blocks[input % source.blocks.length];
      if (source.isSilent) block.fill(0);
      else
        for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++)
          block[frame] = given[frame] * gain * gains[frame] * programmeGains[frame];
    }
    for (let ear = 0; ear < ears.length; ear++) {
      const block = ears[ear];
      if (ears !== inputs) block.fill(0);
      if (!overlay.isSounding) continue;
      const given = overlay.blocks[ear % 2];
      for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++)
        block[frame] += given[frame] * gain * gains[frame];
    }
    if (this.downmix && !this.plainFader.isOut) this.mixDown(this.downmix);
    renderer.playBlock(inputs, this.outputs, ears);
    return true;
  }

  /** Moves the sound out of the scene, and straight to the rig's own inputs. */
  private mixDown(downmix: number[][]): void {
    const { inputs, ears } = this;
    const { gains } = this.plainFader;
    for (let input = 0; input < inputs.length; input++) {
      const block = inputs[input];
      for (let ear = 0; ear < ears.length; ear++) {
        const sum = ears[ear];
        const share = downmix[input][ear % 2];
        for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++)
          sum[frame] += share * gains[frame] * block[frame];
      }
      for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++) block[frame] *= 1 - gains[frame];
    }
  }
}
