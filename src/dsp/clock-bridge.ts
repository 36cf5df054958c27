import { clamp } from "../math/scalar.ts";
import { DriftResampler } from "./drift-resampler.ts";

const FADE_SECONDS = 0.005;
export const MAX_TARGET_SECONDS = 0.3;
/** The queue aims this much higher after each underrun, and sinks back by a millisecond in ten seconds. */
const TARGET_STEP_SECONDS = 0.015;
const TARGET_SINK_RATE = 1e-4;
/** More than this above the target is skipped, since steering it away would take too long. */
const MAX_EXCESS_SECONDS = 0.15;
/** Room for a burst that arrives while nothing is read. */
export const CAPACITY_SECONDS = 0.75;

// A proportional-integral loop on the fill level e: speed = 1 + Kp·e + Ki·∫e dt. Ki = Kp² / 4 damps it critically.
const PROPORTIONAL_PER_SECOND = 0.1;
const INTEGRAL_PER_SECOND_SQUARED = PROPORTIONAL_PER_SECOND ** 2 / 4;
/** Hides the bursts in which audio comes and goes. */
const SMOOTHING_SECONDS = 2;
/** 5000 ppm, or 9 cents. */
const MAX_SPEED_ERROR = 0.005;
/** Two engines at full scale overlap at 2. A block with more than this is not audio. */
const LARGEST_SAMPLE = 4;

function isAudio(block: Float32Array): boolean {
  for (let index = 0; index < block.length; index++) {
    if (!(Math.abs(block[index]) <= LARGEST_SAMPLE)) return false;
  }
  return true;
}

/**
 * Carries audio from a writer's clock to a reader's. It holds its fill level by resampling, and fades out and
 * in around whatever that cannot absorb. Its only sense of time is the frames that are read.
 */
export class ClockBridge {
  /** The breaks in the sound, whether the queue ran dry or overflowed. */
  underruns = 0;
  /** How fast the queue is read, against the nominal rates. */
  speed = 1;
  protected readonly queue: DriftResampler;
  protected readonly fadeFrames: number;
  protected phase: "filling" | "playing" | "fading" = "filling";
  /** How far the sound has faded in. */
  protected fadedFrames = 0;
  private leastTargetSeconds = Number.POSITIVE_INFINITY;
  protected targetSeconds = Number.POSITIVE_INFINITY;
  protected errorSeconds = 0;
  private drift = 0;
  /** A break is counted when the sound comes back, so that the end of it is none. */
  protected lastBreak: "dry" | "overflow" | undefined;
  private isPausing = false;

  constructor(
    protected readonly channels: number,
    protected readonly sampleRate: number,
    /** The reader's. Nothing is filtered out, so it may be only a little lower. */
    private readonly readRate = sampleRate,
  ) {
    this.queue = new DriftResampler(channels, Math.ceil(CAPACITY_SECONDS * sampleRate));
    this.fadeFrames = Math.round(FADE_SECONDS * readRate);
  }

  get isPlaying(): boolean {
    return this.phase !== "filling";
  }

  /** The mean fill level, lately. */
  get delaySeconds(): number {
    return this.targetSeconds + this.errorSeconds;
  }

  /** Until this is called, it gives silence. */
  start(targetSeconds: number): void {
    this.leastTargetSeconds = Math.min(targetSeconds, MAX_TARGET_SECONDS);
    this.targetSeconds = this.leastTargetSeconds;
  }

  /** The writer is stopping on purpose, so the next break is no underrun. */
  pause(): void {
    this.isPausing = true;
  }

  /** `block` is [channel][frame], and at most 0.1 s long. One that is not audio is left out. */
  write(block: Float32Array): void {
    if (!isAudio(block)) return;
    if (this.phase === "filling") this.queue.keepNewest(2 * MAX_TARGET_SECONDS * this.sampleRate);
    const frames = this.queue.frames + block.length / this.channels;
    if (frames <= CAPACITY_SECONDS * this.sampleRate) this.queue.write(block);
  }

  /** Fills `into`, [frame][channel], at most 5 ms at a time. */
  read(into: Float32Array): void {
    const { channels, queue } = this;
    const frames = into.length / channels;
    const targetFrames = this.targetSeconds * this.sampleRate;
    if (this.phase === "filling" && queue.frames >= targetFrames) this.resume(targetFrames);
    if (this.phase === "playing") {
      if (this.wouldRunDry(frames)) this.breakOff("dry");
      else if (queue.frames > 1.5 * targetFrames + MAX_EXCESS_SECONDS * this.sampleRate)
        this.breakOff("overflow");
      else this.steer(frames / this.readRate);
    }
    this.readFrames(into);
  }

  /** What is left must always last for one fade. */
  wouldRunDry(frames: number): boolean {
    const ratio = this.sampleRate / this.readRate;
    return this.queue.frames < (frames + this.fadeFrames) * ratio * (1 + 2 * MAX_SPEED_ERROR);
  }

  protected readFrames(into: Float32Array): void {
    const { channels, queue, fadeFrames } = this;
    const frames = into.length / channels;
    const ratio = this.sampleRate / this.readRate;
    for (let frame = 0; frame < frames; frame++) {
      if (this.phase === "filling") {
        into.fill(0, frame * channels);
        return;
      }
      this.fadedFrames = clamp(this.fadedFrames + (this.phase === "playing" ? 1 : -1), 0, fadeFrames);
      const gain =
        this.fadedFrames === fadeFrames ? 1 : 0.5 - 0.5 * Math.cos((Math.PI * this.fadedFrames) / fadeFrames);
      queue.readFrame(into, frame * channels, ratio * this.speed, gain);
      if (this.fadedFrames > 0) continue;
      this.phase = "filling";
      // Blocks may have been left out at the end of a full queue, and that seam must not be heard.
      if (this.lastBreak === "overflow") queue.clear();
    }
  }

  private breakOff(cause: "dry" | "overflow"): void {
    this.phase = "fading";
    this.lastBreak = cause;
  }

  protected resume(targetFrames: number): void {
    this.queue.keepNewest(targetFrames);
    if (this.lastBreak && !this.isPausing) {
      this.underruns++;
      if (this.lastBreak === "dry") {
        // The target has yet to be raised, so wait for that much more.
        this.lastBreak = undefined;
        this.targetSeconds = Math.min(MAX_TARGET_SECONDS, this.targetSeconds + TARGET_STEP_SECONDS);
        return;
      }
    }
    this.lastBreak = undefined;
    this.isPausing = false;
    this.errorSeconds = 0;
    this.phase = "playing";
  }

  protected watch(seconds: number): void {
    this.targetSeconds = Math.max(this.leastTargetSeconds, this.targetSeconds - TARGET_SINK_RATE * seconds);
    const errorSeconds = this.queue.frames / this.sampleRate - this.targetSeconds;
    this.errorSeconds += ((errorSeconds - this.errorSeconds) * seconds) / SMOOTHING_SECONDS;
  }

  protected steer(seconds: number): void {
    this.watch(seconds);
    const wanted = this.drift + PROPORTIONAL_PER_SECOND * this.errorSeconds;
    // At the limit the integral stands still, or it would overshoot afterwards.
    if (Math.abs(wanted) < MAX_SPEED_ERROR)
      this.drift += INTEGRAL_PER_SECOND_SQUARED * this.errorSeconds * seconds;
    this.speed = 1 + clamp(wanted, -MAX_SPEED_ERROR, MAX_SPEED_ERROR);
  }
}
