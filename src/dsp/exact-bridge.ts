import { CAPACITY_SECONDS, ClockBridge, MAX_TARGET_SECONDS } from "./clock-bridge.ts";
import { RESAMPLER_TAPS } from "./drift-resampler.ts";

/** Where the fill rests is learnt in this time, which is three of the smoothing's time constants. */
const SETTLING_SECONDS = 6;
/** The clocks differ if the fill stays this far from where it rested, for this long. */
const DRIFT = { seconds: 0.008, forSeconds: 10 };
/** A reader that waits for its input drains its own buffer, not the queue. It shows by emptying the queue this often. */
const STARVED_WITHIN_SECONDS = 1;
/** After this much silence, zeros may be added or left out. A gap inside a sound keeps its length. */
const PAUSE_SECONDS = 1;
/** A smaller error is left alone even then. */
const SLACK_SECONDS = 0.004;

/**
 * A bridge between ends that may share a clock. It passes every sample on as it came, until it has seen the fill
 * drift or the reader starve. In a pause it puts the fill right without resampling, and is exact again.
 */
export class ExactBridge extends ClockBridge {
  isExact = true;
  /** How many of the newest frames are zeros. */
  private silentFrames = 0;
  private watchedSeconds = 0;
  private restingSeconds = 0;
  private strayedSeconds = 0;
  private secondsSinceEmptied = Number.POSITIVE_INFINITY;

  constructor(channels: number, sampleRate: number) {
    super(channels, sampleRate);
    // The first frames of a queue are only ever the past of later ones.
    this.queue.writeSilence(RESAMPLER_TAPS);
  }

  /** True if all that is queued is part of a pause. */
  get isInPause(): boolean {
    return this.silentFrames > this.queue.frames + PAUSE_SECONDS * this.sampleRate;
  }

  /** True unless it is fading or waiting to fill. */
  get isSteady(): boolean {
    return this.phase === "playing" && this.fadedFrames === this.fadeFrames;
  }

  /** Drops all that is queued, for a reader that has been away. The sound fades in again, and that is no underrun. */
  forget(): void {
    this.queue.clear();
    this.phase = "filling";
    this.fadedFrames = 0;
    this.lastBreak = "overflow";
    this.pause();
  }

  /** Takes the first `frames` of `block`, which is [frame][channel] and finite. */
  writeInterleaved(block: Float32Array, frames: number): void {
    let end = frames * this.channels;
    while (end > 0 && block[end - 1] === 0) end--;
    this.silentFrames = end > 0 ? frames - Math.ceil(end / this.channels) : this.silentFrames + frames;
    if (this.phase === "filling") this.queue.keepNewest(2 * MAX_TARGET_SECONDS * this.sampleRate);
    if (this.queue.frames + frames > CAPACITY_SECONDS * this.sampleRate) return;
    if (end > 0) this.queue.writeInterleaved(block, frames);
    else this.queue.writeSilence(frames);
  }

  protected override resume(targetFrames: number): void {
    // A burst is kept whole, so that a sound which has just begun keeps its start.
    const isWhole = this.queue.frames < 3 * targetFrames;
    const isFirst = this.lastBreak === undefined && this.underruns === 0;
    if (this.isInPause) this.pause();
    super.resume(isWhole ? this.queue.frames : targetFrames);
    if (isWhole && isFirst) this.fadedFrames = this.fadeFrames;
    if (this.isExact) this.becomeExact();
  }

  protected override steer(seconds: number): void {
    if (this.isInPause) this.recentre();
    if (!this.isExact) {
      super.steer(seconds);
      return;
    }
    this.watch(seconds);
    this.watchedSeconds += seconds;
    if (this.watchedSeconds < SETTLING_SECONDS) this.restingSeconds = this.errorSeconds;
    const isLastRead = this.wouldRunDry(2 * seconds * this.sampleRate);
    this.secondsSinceEmptied = isLastRead ? 0 : this.secondsSinceEmptied + seconds;
    const hasStrayed =
      Math.abs(this.errorSeconds - this.restingSeconds) > DRIFT.seconds ||
      this.secondsSinceEmptied < STARVED_WITHIN_SECONDS;
    this.strayedSeconds = hasStrayed ? this.strayedSeconds + seconds : 0;
    this.isExact = this.strayedSeconds < DRIFT.forSeconds;
  }

  protected override readFrames(into: Float32Array): void {
    if (!this.isExact || !this.isSteady) super.readFrames(into);
    else if (this.isInPause) {
      into.fill(0);
      this.queue.skip(into.length / this.channels);
    } else this.queue.copyFrames(into);
  }

  private recentre(): void {
    this.becomeExact();
    if (Math.abs(this.errorSeconds) < SLACK_SECONDS) return;
    const { queue, sampleRate } = this;
    const excessFrames = Math.round(Math.min(this.errorSeconds * sampleRate, queue.frames / 2));
    if (excessFrames > 0) queue.skip(excessFrames);
    else queue.writeSilence(-excessFrames);
    this.errorSeconds -= excessFrames / sampleRate;
  }

  private becomeExact(): void {
    this.queue.skip(0);
    this.isExact = true;
    this.speed = 1;
    this.watchedSeconds = 0;
    this.strayedSeconds = 0;
  }
}
