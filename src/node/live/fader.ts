import { clamp, smoothStep } from "../../math/scalar.ts";
import { LIVE_BLOCK_FRAMES } from "../../runtime/live-renderer.ts";

const FADE_SECONDS = 0.03;

/** A gain between 0 and 1 that moves smoothly. Two that cross add up to 1. */
export class Fader {
  isOn: boolean;
  /** For each frame of the present block. */
  readonly gains = new Float32Array(LIVE_BLOCK_FRAMES);
  private readonly fadeFrames: number;
  private fadedFrames: number;
  private isLevel = false;

  constructor(sampleRate: number, isOn: boolean) {
    this.fadeFrames = Math.round(FADE_SECONDS * sampleRate);
    this.fadedFrames = isOn ? this.fadeFrames : 0;
    this.isOn = isOn;
  }

  get isOut(): boolean {
    return !this.isOn && this.fadedFrames === 0;
  }

  /** Goes out with no fade. */
  cut(): void {
    this.isOn = this.isLevel = false;
    this.fadedFrames = 0;
  }

  next(): void {
    const { fadeFrames, gains } = this;
    const hasArrived = this.fadedFrames === (this.isOn ? fadeFrames : 0);
    if (hasArrived && this.isLevel) return;
    this.isLevel = hasArrived;
    for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++) {
      this.fadedFrames = clamp(this.fadedFrames + (this.isOn ? 1 : -1), 0, fadeFrames);
      gains[frame] = smoothStep(this.fadedFrames, 0, fadeFrames);
    }
  }
}
