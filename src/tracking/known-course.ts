import { blendPoses, type Pose } from "../geometry/pose.ts";
import { clamp } from "../math/scalar.ts";
import type { PoseSource, TrackedPose } from "./tracker.ts";

const STEP_SECONDS = 0.01;
/** Enough for the longest output latency in ordinary use. */
const STEPS = 40;

/** A head's poses from a sample's moment on, `STEP_SECONDS` apart. Where it is known, nothing is predicted. */
export type Course = Pose[];

/** A recording, which can say where the head will be. */
export interface RecordedSource extends PoseSource {
  poseAt(timeMs: number): Pose;
}

/** Kept beside the tracked poses, so that it stays out of the public objects. */
export const knownCourses = new WeakMap<TrackedPose, Course>();

export const isRecorded = (source: PoseSource): source is RecordedSource => recordings.has(source);

const recordings = new WeakSet<PoseSource>();

/** Marks a source as a recording. A user's own source may have a `poseAt` that means something else. */
export function asRecording(source: RecordedSource): PoseSource {
  recordings.add(source);
  return source;
}

export function courseFrom(source: RecordedSource, timeMs: number): Course {
  return Array.from({ length: STEPS + 1 }, (_, step) => source.poseAt(timeMs + 1000 * STEP_SECONDS * step));
}

export function poseOnCourse(course: Course, aheadSeconds: number): Pose {
  const steps = clamp(aheadSeconds / STEP_SECONDS, 0, course.length - 1);
  return blendPoses(course[Math.floor(steps)], course[Math.ceil(steps)], steps % 1);
}
