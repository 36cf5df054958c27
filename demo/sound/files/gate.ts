export const GATE_NAME = "earfield-gate";
export const FADE_SECONDS = 0.01;
/** This many frames of nothing but zeros mean that the browser's file player has stopped. */
const GAP_FRAMES = 16;
/** A file player that has been moved may yet hand over this much from its old place. */
const STALE_FRAMES = 1024;
/** For how long after a start a gap is taken to be the player's, and not the file's own. */
const WATCH_SECONDS = 0.3;

export type GateCommand =
  | { type: "open"; riseSeconds: number }
  /** The file has just begun to play, or still plays, and has this long left. */
  | { type: "started" | "ending"; leftSeconds: number }
  | { type: "shut" }
  | { type: "close" };

/**
 * Takes the clicks out of a file's starts and stops. A page cannot tell on which frame the browser's file player will
 * start or end, so the gate delays the sound by one fade, and fades round the silence that it sees coming. It does so
 * only at a start and near the end. The rest of the file passes unchanged.
 */
export class Gate {
  /** [channel][frame], each a ring. */
  private readonly delayed: Float32Array[];
  private readonly fadeStep: number;
  private ringFrame = 0;
  private isOpen = false;
  /** From 0 to 1, before it is smoothed. */
  private level = 0;
  private riseStep: number;
  private zeroFrames = GAP_FRAMES;
  /** Until the sound after a gap comes out of the ring. */
  private holdFrames = 0;
  private watchFrames = 0;
  private framesUntilEnding = Number.POSITIVE_INFINITY;

  constructor(
    channels: number,
    private readonly sampleRate: number,
  ) {
    const fadeFrames = Math.round(FADE_SECONDS * sampleRate);
    this.delayed = Array.from({ length: channels }, () => new Float32Array(fadeFrames + GAP_FRAMES));
    this.fadeStep = 1 / fadeFrames;
    this.riseStep = this.fadeStep;
  }

  get isShut(): boolean {
    return !this.isOpen && this.level === 0;
  }

  take(command: GateCommand): void {
    const watchFrames = WATCH_SECONDS * this.sampleRate;
    if (command.type === "open") {
      if (!this.isOpen) this.holdFrames = this.delayed[0].length + (this.isInGap ? 0 : STALE_FRAMES);
      this.isOpen = true;
      this.riseStep = Math.min(this.fadeStep, 1 / (command.riseSeconds * this.sampleRate));
      // However long the player takes to start.
      this.framesUntilEnding = 0;
    } else if ("leftSeconds" in command) {
      if (command.type === "started") this.watchFrames = watchFrames;
      this.framesUntilEnding = command.leftSeconds * this.sampleRate - 2 * watchFrames;
    } else this.isOpen = false;
  }

  /** Both are [channel][frame]. An input with no channels is silence. */
  process(input: Float32Array[], output: Float32Array[]): void {
    const { delayed } = this;
    const delayFrames = delayed[0].length;
    const frames = output[0].length;
    const isWatching = this.watchFrames > 0 || this.framesUntilEnding <= 0;
    this.watchFrames -= frames;
    this.framesUntilEnding -= frames;
    for (let frame = 0; frame < frames; frame++) {
      if (isWatching && this.isInGap) this.holdFrames = Math.max(this.holdFrames, delayFrames);
      else if (this.holdFrames > 0) this.holdFrames--;
      const step = this.isOpen && this.holdFrames === 0 ? this.riseStep : -this.fadeStep;
      const level = Math.max(0, Math.min(1, this.level + step));
      if (level === 1) this.riseStep = this.fadeStep;
      this.level = level;
      const gain = level * level * (3 - 2 * level);
      let isZero = true;
      for (let channel = 0; channel < delayed.length; channel++) {
        const sample = channel < input.length ? input[channel][frame] : 0;
        if (sample !== 0) isZero = false;
        output[channel][frame] = gain * delayed[channel][this.ringFrame];
        delayed[channel][this.ringFrame] = sample;
      }
      this.zeroFrames = isZero ? Math.min(GAP_FRAMES, this.zeroFrames + 1) : 0;
      this.ringFrame = (this.ringFrame + 1) % delayFrames;
    }
  }

  private get isInGap(): boolean {
    return this.zeroFrames === GAP_FRAMES;
  }
}
