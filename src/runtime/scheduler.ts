import { limiterLatencyFrames } from "../dsp/limiter.ts";
import { type Pose, turnBetweenDeg } from "../geometry/pose.ts";
import { distance, type Vector3 } from "../geometry/vector.ts";
import { SourceGlide } from "../scene/source-glide.ts";
import { HeadFollower, type PoseSample } from "../tracking/head-follower.ts";
import type { HeadMotion } from "../tracking/pose-track.ts";
import type { ConvolverName, DesignRequest, PathLayout } from "./path-layout.ts";

/** Movement that is written down beforehand, in seconds from the start of the sound. */
export interface Script {
  /** They move the first listeners. */
  motions?: readonly HeadMotion[];
  /** Where each of the scene's channels is at that moment of its own sound. */
  positionsAt?: (seconds: number) => Vector3[];
}

/** What a driver knows of the present, and of the delays that are its own. */
export interface Moment {
  /** On the clock of the trackers' samples. */
  nowSeconds: number;
  /** How much sound has been made, which is a script's clock. */
  soundSeconds: number;
  /** True if the sound plays on during a design. New filters then wait for the fade that has just begun. */
  playsOn: boolean;
  /** From the signal path to the drivers. */
  outputSeconds: number;
}

/** The weight of the latest design in the estimate of how long one takes. */
const DESIGN_TIME_WEIGHT = 0.2;

/** A head that has moved less is still. At 20 kHz, 10 µm is a fifth of a degree of phase. */
const STILL = { metres: 1e-5, degrees: 1e-3 };

const isStill = (from: Pose, to: Pose): boolean =>
  distance(from.position, to.position) < STILL.metres && turnBetweenDeg(from, to) < STILL.degrees;

const isMoving = (thing: { isMoving: boolean }): boolean => thing.isMoving;

/**
 * Decides what to design, and for which moment. It has no clock: a driver calls `advance` with the time, and then
 * `next` for each convolver that can take new filters. Whatever was wished for in between is never designed.
 */
export class Scheduler {
  /** Where the heads will be when filters that are asked for now are fully heard. */
  poses: readonly Pose[];
  /** The same for the scene's channels. */
  positions: readonly Vector3[];
  private readonly followers: HeadFollower[];
  private readonly glides: SourceGlide[];
  private bypass = false;
  private designSeconds = 0;
  private readonly lastAsked: Partial<Record<ConvolverName, string>> = {};
  /** Whether anything has been wished for since each convolver's last request. */
  private readonly isStale: Record<ConvolverName, boolean> = { rig: true, scene: true };

  constructor(
    private readonly layout: PathLayout,
    private readonly script: Script = {},
  ) {
    this.poses = layout.seats;
    this.positions = layout.scene?.positions ?? [];
    this.followers = layout.seats.map((seat) => new HeadFollower(seat));
    this.glides = this.positions.map((position) => new SourceGlide(position));
  }

  get hasScript(): boolean {
    return Boolean(this.script.motions?.length || this.script.positionsAt);
  }

  /** True while a tracked head or a gliding source can move with no further word from outside. */
  get isFollowing(): boolean {
    return this.followers.some(isMoving) || this.isGliding;
  }

  get isGliding(): boolean {
    return this.glides.some(isMoving);
  }

  /** False if `next` is sure to give nothing. Unlike `advance` and `next`, it allocates nothing. */
  mayHaveNews(convolver: ConvolverName): boolean {
    return this.isStale[convolver] || this.hasScript || this.isFollowing;
  }

  setPose(listener: number, pose: Pose): void {
    this.followers[listener].place(pose);
    this.markStale();
  }

  track(listener: number, sample: PoseSample): void {
    this.followers[listener].track(sample);
  }

  moveSource(channel: number, position: Vector3, nowSeconds: number): void {
    this.glides[channel].moveTo(position, nowSeconds);
  }

  setBypass(on: boolean): void {
    this.bypass = on;
    this.markStale();
  }

  /** Says how long a design took while the sound played on, so that heads are predicted across the next. */
  noteDesignTime(seconds: number): void {
    this.designSeconds += DESIGN_TIME_WEIGHT * (seconds - this.designSeconds);
  }

  /**
   * Moves heads and sources on to the moment that filters asked for now should suit:
   *
   *     lead = max(design time, the fade under way) + crossfade + limiter + flight + output latency
   *
   * The first term is nothing if the sound waits for the design. A script keeps the sound's own time, so the output
   * latency does not delay it, and its sources move before the limiter and the flight.
   */
  advance({ nowSeconds, soundSeconds, playsOn, outputSeconds }: Moment): void {
    const { sampleRate, crossfadeFrames, flightSeconds, scene } = this.layout;
    // This may be the step at which a movement ends.
    if (this.isFollowing) this.markStale();
    const untilFadedIn = (fadeFrames: number): number =>
      (playsOn ? Math.max(this.designSeconds, fadeFrames / sampleRate) : 0) + fadeFrames / sampleRate;
    // A scene that feeds the drivers itself is what the listener hears, and a large one fades slowly.
    const heardFadeFrames = scene?.feeds === "outputs" ? scene.crossfadeFrames : crossfadeFrames;
    const leadSeconds =
      untilFadedIn(heardFadeFrames) + limiterLatencyFrames(sampleRate) / sampleRate + flightSeconds;
    this.poses = this.poses.map((held, listener) => {
      const pose =
        this.script.motions?.[listener]?.(soundSeconds, leadSeconds) ??
        this.followers[listener].poseAt(nowSeconds, leadSeconds + outputSeconds);
      // The pose that is held is the measure, so a slow drift adds up until it counts.
      return isStill(held, pose) ? held : pose;
    });
    if (!scene) return;
    // A convolver's first filters apply at once, with no fade.
    const sourceLeadSeconds = this.lastAsked.scene ? untilFadedIn(scene.crossfadeFrames) : 0;
    this.positions =
      this.script.positionsAt?.(soundSeconds + sourceLeadSeconds) ??
      this.glides.map((glide) => glide.positionAt(nowSeconds));
  }

  /** What to design for a convolver, or undefined if that is what was last asked for. */
  next(convolver: ConvolverName): DesignRequest | undefined {
    const { poses, positions } = this;
    this.isStale[convolver] = false;
    const request: DesignRequest =
      convolver === "scene" ? { convolver, poses, positions } : this.rigRequest();
    const key = JSON.stringify(request);
    if (key === this.lastAsked[convolver]) return undefined;
    this.lastAsked[convolver] = key;
    return request;
  }

  private markStale(): void {
    this.isStale.rig = true;
    this.isStale.scene = true;
  }

  private rigRequest(): DesignRequest {
    if (this.bypass) return { convolver: "rig", poses: "bypass" };
    const errorsMetres = this.followers.map(({ errorMetres }) => errorMetres);
    return { convolver: "rig", poses: this.poses, ...(errorsMetres.some(Boolean) && { errorsMetres }) };
  }
}
