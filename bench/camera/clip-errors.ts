// The poses that the tracker gives for a clip, and their errors.
import { type Pose, turnBetweenDeg } from "../../src/geometry/pose.ts";
import { distance } from "../../src/geometry/vector.ts";
import { mean } from "../../src/math/scalar.ts";
import { CameraHead } from "../../src/tracking/camera/camera-head.ts";
import type { CameraPlacement } from "../../src/tracking/camera/placement.ts";
import type { SeenFrame } from "../../src/tracking/camera/seen-face.ts";
import type { SeenClip } from "./seen-clips.ts";

export interface FollowedFrame {
  timeMs: number;
  segment: string;
  truth: Pose;
  /** Absent if the tracker gave none for this frame. */
  given?: Pose;
}

interface FollowOptions {
  placement?: CameraPlacement;
  /** Shows the first face until the seat is found, for a clip in which nobody keeps still. */
  holdsFirstFrame?: boolean;
}

export function followClip({ frames }: SeenClip, options: FollowOptions = {}): FollowedFrame[] {
  const head = new CameraHead(options.placement);
  const see = (frame: SeenFrame, timeMs: number): Pose | undefined => {
    let given: Pose | undefined;
    head.see(frame, timeMs, { pose: (pose: Pose) => (given = pose), status() {} });
    return given;
  };
  const held = options.holdsFirstFrame && frames.find(({ seen }) => seen.face);
  if (held) for (let timeMs = -500; timeMs < 0; timeMs += 100) see(held.seen, timeMs);
  return frames.map(({ timeMs, seen, truth: { segment, x_cm, y_cm, z_cm, yaw, pitch, roll } }) => ({
    timeMs,
    segment,
    truth: { position: [x_cm / 100, y_cm / 100, z_cm / 100], yaw, pitch, roll },
    given: see(seen, timeMs),
  }));
}

/** In centimetres and degrees. */
const ERRORS = {
  depth: (given, truth) => 100 * (given.position[0] - truth.position[0]),
  sideways: (given, truth) => 100 * (given.position[1] - truth.position[1]),
  height: (given, truth) => 100 * (given.position[2] - truth.position[2]),
  position: (given, truth) => 100 * distance(given.position, truth.position),
  turn: turnBetweenDeg,
  yaw: (given, truth) => given.yaw - truth.yaw,
  pitch: (given, truth) => given.pitch - truth.pitch,
  roll: (given, truth) => given.roll - truth.roll,
} satisfies Record<string, (given: Pose, truth: Pose) => number>;

export type ErrorName = keyof typeof ERRORS;

/** Over the frames that have a pose. NaN if none has. */
export const rmsError = (name: ErrorName, frames: readonly FollowedFrame[]): number =>
  Math.sqrt(mean(frames.flatMap(({ given, truth }) => (given ? [ERRORS[name](given, truth) ** 2] : []))));

export const percentWithoutPose = (frames: readonly FollowedFrame[]): number =>
  100 * mean(frames.map(({ given }) => (given ? 0 : 1)));

export const during = (frames: readonly FollowedFrame[], ...segments: string[]): FollowedFrame[] =>
  frames.filter(({ segment }) => segments.includes(segment));
