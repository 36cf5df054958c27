import type { Pose } from "earfield";
import type { Posture } from "../progress.ts";

/** Half of the 2 cm within which a measurement holds, and the turn that moves an ear about half as far. */
const STILL = { metres: 0.01, degrees: 4 };
/** Means of this many parts are compared, so that a camera's jitter does not count as movement. */
const PARTS = 3;

function meanPose(poses: Pose[]): Pose {
  const mean = (read: (pose: Pose) => number): number =>
    poses.reduce((sum, pose) => sum + read(pose), 0) / poses.length;
  const [x, y, z] = [0, 1, 2].map((axis) => mean(({ position }) => position[axis]));
  const [yaw, pitch, roll] = (["yaw", "pitch", "roll"] as const).map((angle) => mean((pose) => pose[angle]));
  return { position: [x, y, z], yaw, pitch, roll };
}

const areApart = (one: Pose, other: Pose): boolean =>
  Math.hypot(...one.position.map((metres, axis) => metres - other.position[axis])) > STILL.metres ||
  Math.hypot(one.yaw - other.yaw, one.pitch - other.pitch, one.roll - other.roll) > STILL.degrees;

/** From the poses of one take, in order of time. Undefined if the tracker hardly saw the head. */
export function postureOf(poses: Pose[]): Posture | undefined {
  if (poses.length < PARTS) return undefined;
  const parts = Array.from({ length: PARTS }, (_, at) =>
    meanPose(poses.slice((at * poses.length) / PARTS, ((at + 1) * poses.length) / PARTS)),
  );
  return {
    pose: meanPose(poses),
    hasMoved: parts.some((one) => parts.some((other) => areApart(one, other))),
  };
}
