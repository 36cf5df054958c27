import type { Pose } from "../../geometry/pose.ts";
import { type Angles, normalise, type Quaternion, toAngles } from "../../geometry/quaternion.ts";

/** What one message from a device says. */
export interface Reading {
  /** Missing while the values received so far make no rotation. */
  pose?: Partial<Pose>;
  /** Set when the message holds one value, and up to `of` − 1 others of the same moment may follow. */
  part?: { name: string; of: number };
}

/** Far above any device's rounding, and below what a mixture of two distant rotations gives. */
const UNIT_TOLERANCE = 0.1;

/** Nothing, unless `q` is a rotation. */
export function anglesOf(q: Quaternion): Angles | undefined {
  return Math.abs(Math.hypot(...q) - 1) < UNIT_TOLERANCE ? toAngles(normalise(q)) : undefined;
}

/** From a device whose x is right, y front and z up. */
export const fromRightFrontUp = ([w, x, y, z]: Quaternion): Quaternion => [w, y, -x, z];

/** Right-handed Z-Y-X angles, in which positive pitch lowers the nose. */
export const fromNoseDown = (yaw: number, pitch: number, roll: number): Angles => ({
  yaw,
  pitch: 0 - pitch,
  roll,
});
