import { CENTRED_POSE, completePose, isFinitePose, offsetFrom, type Pose } from "../geometry/pose.ts";
import { courseFrom, isRecorded, knownCourses } from "./known-course.ts";
import type { PoseSource, TrackedPose, Tracker, TrackerAxis, TrackerState } from "./tracker.ts";

export const LOST_AFTER_MS = 600;
const REPEAT_EVERY_MS = 33;
/** Longer than the gaps of a 25 Hz sender, so that a repeat is never mixed into a movement. */
const FIRST_REPEAT_MS = 60;
const RATE_WINDOW_MS = 1000;
/** A time this far ahead is by another clock. Times never run backwards, so it would freeze all that follow. */
const OTHER_CLOCK_MS = 1000;

type Inversions = Tracker["inverted"];

function invert({ position, yaw, pitch, roll }: Pose, inverted: Inversions): Pose {
  const signed = (axis: TrackerAxis, value: number): number => (inverted[axis] ? 0 - value : value);
  return {
    position: [signed("x", position[0]), signed("y", position[1]), signed("z", position[2])],
    yaw: signed("yaw", yaw),
    pitch: signed("pitch", pitch),
    roll: signed("roll", roll),
  };
}

export class SourceTracker implements Tracker {
  state: TrackerState = "waiting";
  message = "Waiting for the first pose.";
  inverted: Inversions = {};
  delayMs = 0;

  private readonly listeners = new Set<(tracked: TrackedPose) => void>();
  private readonly deliveriesMs: number[] = [];
  /** Both as the device gave them. */
  private latest?: Pose;
  private centre?: Pose;
  private centreOnFirstPose = false;
  private latestTimeMs = Number.NEGATIVE_INFINITY;
  private silence?: ReturnType<typeof setTimeout>;
  private release?: () => void;

  constructor(private readonly source: PoseSource) {
    this.release = source.start({
      pose: (pose, timeMs) => this.receive(pose, timeMs),
      status: (state, message) => this.report(state, message),
    });
  }

  get rateHz(): number {
    this.forgetOldDeliveries();
    return this.deliveriesMs.length;
  }

  recentre(): void {
    this.centre = this.latest;
    this.centreOnFirstPose = this.latest === undefined;
  }

  subscribe(listener: (tracked: TrackedPose) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  stop(): void {
    this.report("stopped", "Stopped.");
    this.listeners.clear();
    this.release?.();
    this.release = undefined;
  }

  private report(state: TrackerState, message: string): void {
    if (this.state === "stopped") return;
    clearTimeout(this.silence);
    this.state = state;
    this.message = message;
  }

  private receive(partial: Partial<Pose>, timeMs = performance.now()): void {
    const pose = completePose(partial, this.latest ?? CENTRED_POSE);
    if (this.state === "stopped" || !isFinitePose(pose) || !Number.isFinite(timeMs)) return;
    // A device may reuse its array.
    pose.position = [pose.position[0], pose.position[1], pose.position[2]];
    this.latest = pose;
    if (this.centreOnFirstPose) this.recentre();
    this.report("tracking", "Poses are arriving.");
    this.awaitNext(pose, FIRST_REPEAT_MS);
    const nowMs = performance.now();
    this.deliver(pose, timeMs > nowMs + OTHER_CLOCK_MS ? nowMs : timeMs);
  }

  private awaitNext(pose: Pose, repeatAfterMs: number): void {
    const repeat = (): void => {
      this.awaitNext(pose, REPEAT_EVERY_MS);
      this.deliver(pose, performance.now());
    };
    const lose = (): void =>
      this.report("lost", "Poses have stopped arriving. Check that the tracker is connected and sending.");
    this.silence = this.source.silentWhenStill
      ? setTimeout(repeat, repeatAfterMs)
      : setTimeout(lose, LOST_AFTER_MS);
  }

  private deliver(devicePose: Pose, timeMs: number): void {
    this.forgetOldDeliveries();
    this.deliveriesMs.push(performance.now());
    // A pose stamped by the device can be older than a repeat that overtook it.
    this.latestTimeMs = Math.max(this.latestTimeMs, timeMs);
    const delayMs = Number.isFinite(this.delayMs) ? this.delayMs : 0;
    const tracked: TrackedPose = { pose: this.fromCentre(devicePose), timeMs: this.latestTimeMs - delayMs };
    if (this.source.errorMetres) tracked.errorMetres = this.source.errorMetres;
    if (isRecorded(this.source)) {
      const course = courseFrom(this.source, this.latestTimeMs).map((pose) => this.fromCentre(pose));
      knownCourses.set(tracked, course);
    }
    for (const listener of this.listeners) listener(tracked);
  }

  private fromCentre(devicePose: Pose): Pose {
    // Signs are put right first: with a wrong one, the turn from the centre would leak into other axes.
    const signed = invert(devicePose, this.inverted);
    return this.centre ? offsetFrom(invert(this.centre, this.inverted), signed) : signed;
  }

  private forgetOldDeliveries(): void {
    const oldestMs = performance.now() - RATE_WINDOW_MS;
    while (this.deliveriesMs[0] <= oldestMs) this.deliveriesMs.shift();
  }
}

/**
 * Makes a tracker of any device, adding re-centring, inversion, a rate and a state. It starts at once.
 *
 * @example
 * ```ts
 * import { createTracker } from "earfield/tracking";
 *
 * export const pointerTracker = createTracker({
 *   silentWhenStill: true,
 *   start(sink) {
 *     const turn = (event: PointerEvent) => sink.pose({ yaw: 45 - (90 * event.clientX) / innerWidth });
 *     addEventListener("pointermove", turn);
 *     return () => removeEventListener("pointermove", turn);
 *   },
 * });
 * ```
 */
export function createTracker(source: PoseSource): Tracker {
  return new SourceTracker(source);
}
