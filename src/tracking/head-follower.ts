import { blendPoses, composePoses, isFinitePose, type Pose, turnBetweenDeg } from "../geometry/pose.ts";
import { distance } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { smoothStep } from "../math/scalar.ts";
import { type Course, knownCourses, poseOnCourse } from "./known-course.ts";
import { PosePredictor } from "./pose-predictor.ts";
import type { TrackedPose } from "./tracker.ts";

const HOLD_SECONDS = 2;
const GLIDE_SECONDS = 1.5;
/** Faster than any head, so only a jump is slowed: it becomes a short sweep. */
const TOP_SPEED = { metresPerSecond: 4, degreesPerSecond: 1200 };
/** Further than this from the seat is a tracker's fault. */
const FURTHEST_METRES = 100;

export interface PoseSample {
  pose: Pose;
  /** When the head was there. */
  measuredSeconds: number;
  /** When the engine learnt of it. */
  receivedSeconds: number;
  /** From `measuredSeconds` on, if the tracker plays a recording. */
  course?: Course;
  errorMetres?: number;
}

/** Carries a tracker's pose into the rig's frame. */
export function toPoseSample(tracked: TrackedPose, seat: Pose, receivedSeconds: number): PoseSample {
  return {
    pose: composePoses(seat, tracked.pose),
    measuredSeconds: tracked.timeMs / 1000,
    receivedSeconds,
    course: knownCourses.get(tracked)?.map((pose) => composePoses(seat, pose)),
    errorMetres: tracked.errorMetres,
  };
}

/** Decides which pose one listener's filters are designed for. Time is the caller's, so it works offline too. */
export class HeadFollower {
  /** The error that the tracker states. It is 0 while none is followed. */
  errorMetres = 0;
  private predictor: PosePredictor | undefined;
  private course: Course | undefined;
  private measuredSeconds = 0;
  private receivedSeconds = 0;
  private current: Pose;
  private currentSeconds = Number.NEGATIVE_INFINITY;

  /** With `holdSeconds` infinite, the last pose is kept for good, as at the end of a recording. */
  constructor(
    private readonly seat: Pose,
    private readonly holdSeconds = HOLD_SECONDS,
  ) {
    this.current = seat;
  }

  /** Goes straight to `pose` and stays there. */
  place(pose: Pose): void {
    this.predictor = undefined;
    this.errorMetres = 0;
    this.current = pose;
  }

  /** Takes a tracker's sample. One that cannot be true is dropped. */
  track({ pose, measuredSeconds, receivedSeconds, course, errorMetres = 0 }: PoseSample): void {
    if (!isFinitePose(pose) || !Number.isFinite(measuredSeconds)) return;
    if (distance(pose.position, this.seat.position) > FURTHEST_METRES) return;
    if (this.predictor) this.predictor.add(measuredSeconds, pose);
    else this.predictor = new PosePredictor(measuredSeconds, pose);
    this.course = course;
    this.errorMetres = errorMetres > 0 ? Math.min(errorMetres, LIMITS.maxToleranceMetres) : 0;
    this.measuredSeconds = measuredSeconds;
    this.receivedSeconds = receivedSeconds;
  }

  /** True while the pose can change with no further sample. */
  get isMoving(): boolean {
    return this.predictor !== undefined;
  }

  /** Where the head is expected `leadSeconds` after `nowSeconds`. */
  poseAt(nowSeconds: number, leadSeconds: number): Pose {
    if (!this.predictor) return this.current;
    const silentSeconds = nowSeconds - this.receivedSeconds;
    const glide =
      silentSeconds > this.holdSeconds ? smoothStep(silentSeconds - this.holdSeconds, 0, GLIDE_SECONDS) : 0;
    const expected = this.course
      ? poseOnCourse(this.course, nowSeconds + leadSeconds - this.measuredSeconds)
      : this.predictor.predict(nowSeconds + leadSeconds, silentSeconds);
    const wanted = blendPoses(expected, this.seat, glide);
    const neededSeconds = Math.max(
      distance(wanted.position, this.current.position) / TOP_SPEED.metresPerSecond,
      turnBetweenDeg(wanted, this.current) / TOP_SPEED.degreesPerSecond,
    );
    const stepSeconds = Math.max(0.001, Math.min(nowSeconds - this.currentSeconds, 0.05));
    const arrives = neededSeconds <= stepSeconds;
    this.current = arrives ? wanted : blendPoses(this.current, wanted, stepSeconds / neededSeconds);
    this.currentSeconds = nowSeconds;
    if (arrives && glide === 1) this.place(this.seat);
    return this.current;
  }
}
