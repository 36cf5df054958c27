import type { Pose } from "../geometry/pose.ts";

export type TrackerAxis = "x" | "y" | "z" | "yaw" | "pitch" | "roll";

/** `lost` and `failed` trackers keep trying, and return to `tracking` by themselves. */
export type TrackerState = "waiting" | "tracking" | "lost" | "failed" | "stopped";

export interface TrackedPose {
  /** Relative to the listener's seat: all zeros is sitting in it and facing forward. */
  pose: Pose;
  /** When the head was there, on the clock of `performance.now()`. */
  timeMs: number;
  /** The standard deviation of the error in the position, if the device states one. */
  errorMetres?: number;
}

/** Any head tracker. Pass one to `engine.follow`. */
export interface Tracker {
  readonly state: TrackerState;
  /** What is happening or wrong, and what to do about it. Fit to show to a user. */
  readonly message: string;
  /** Poses a second, over the last second. */
  readonly rateHz: number;
  /** The axes whose sign is flipped. */
  inverted: Partial<Record<TrackerAxis, boolean>>;
  /** The part of the tracker's delay that cannot be measured. Prediction makes up for it. */
  delayMs: number;
  /** Takes the present pose as sitting in the seat and facing forward. */
  recentre(): void;
  /** Returns a function that unsubscribes. */
  subscribe(listener: (tracked: TrackedPose) => void): () => void;
  /** Releases the device. */
  stop(): void;
}

/** What a device tells its tracker. */
export interface PoseSink {
  /**
   * Reports a pose. Anything that `pose` leaves out keeps its last value. `timeMs` is on the clock of
   * `performance.now()`, and counts as now if it is missing or over a second ahead.
   */
  pose(pose: Partial<Pose>, timeMs?: number): void;
  /** The device cannot give poses at present. */
  status(state: "waiting" | "lost" | "failed", message: string): void;
}

/** A device, as `createTracker` takes it. */
export interface PoseSource {
  /** For a device that says nothing while the head is still: silence is then not a loss. */
  readonly silentWhenStill?: boolean;
  /** The standard deviation of the error in its positions. A rig's tolerance, if it has one, is then no smaller. */
  readonly errorMetres?: number;
  /** Returns a function that releases the device. */
  start(sink: PoseSink): () => void;
}
