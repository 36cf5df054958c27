import { add, cross, norm, scale, toDegrees, toRadians, type Vector3 } from "./vector.ts";

/** Hamilton convention, (w, x, y, z). */
export type Quaternion = readonly [number, number, number, number];

/** Degrees. Yaw + turns left, pitch + lifts the nose, roll + lowers the right ear. */
export interface Angles {
  yaw: number;
  pitch: number;
  roll: number;
}

export const conjugate = (q: Quaternion): Quaternion => [q[0], -q[1], -q[2], -q[3]];

/** The rotation `b`, then `a`. */
export function multiply(a: Quaternion, b: Quaternion): Quaternion {
  return [
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
    a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
    a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
    a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
  ];
}

/** A zero quaternion gives NaN, which callers treat as "no pose". */
export function normalise(q: Quaternion): Quaternion {
  const length = Math.hypot(...q);
  return [q[0] / length, q[1] / length, q[2] / length, q[3] / length];
}

export function rotate(q: Quaternion, v: Vector3): Vector3 {
  const axis: Vector3 = [q[1], q[2], q[3]];
  const twist = scale(cross(axis, v), 2);
  return add(add(v, scale(twist, q[0])), cross(axis, twist));
}

/** The rotation about `radians`, by its length. */
export function fromRotationVector(radians: Vector3): Quaternion {
  const angle = norm(radians);
  const factor = angle > 1e-12 ? Math.sin(angle / 2) / angle : 0.5;
  return [Math.cos(angle / 2), radians[0] * factor, radians[1] * factor, radians[2] * factor];
}

/** The short way round, so q and −q give the same vector. */
export function toRotationVector(q: Quaternion): Vector3 {
  const axis = scale([q[1], q[2], q[3]], q[0] < 0 ? -1 : 1);
  const sine = norm(axis);
  return scale(axis, sine > 1e-12 ? (2 * Math.atan2(sine, Math.abs(q[0]))) / sine : 2);
}

/** Head to room: Rz(yaw) · Ry(−pitch) · Rx(roll). */
export function fromAngles({ yaw, pitch, roll }: Angles): Quaternion {
  const aboutZ = fromRotationVector([0, 0, toRadians(yaw)]);
  const aboutY = fromRotationVector([0, -toRadians(pitch), 0]);
  const aboutX = fromRotationVector([toRadians(roll), 0, 0]);
  return multiply(multiply(aboutZ, aboutY), aboutX);
}

export function toAngles(q: Quaternion): Angles {
  const front = rotate(q, [1, 0, 0]);
  const left = rotate(q, [0, 1, 0]);
  const horizontal = Math.hypot(front[0], front[1]);
  const pitch = toDegrees(Math.atan2(front[2], horizontal));
  // Looking straight up or down, yaw and roll are the same turn: call it all yaw.
  if (horizontal < 1e-9) return { yaw: toDegrees(Math.atan2(-left[0], left[1])), pitch, roll: 0 };
  return {
    yaw: toDegrees(Math.atan2(front[1], front[0])),
    pitch,
    roll: toDegrees(Math.atan2(left[2], rotate(q, [0, 0, 1])[2])),
  };
}
