import {
  type Angles,
  conjugate,
  fromAngles,
  fromRotationVector,
  multiply,
  rotate,
  toAngles,
  toRotationVector,
} from "./quaternion.ts";
import { add, norm, ORIGIN, scale, subtract, toDegrees, type Vector3 } from "./vector.ts";

/**
 * Where a head is in the rig's frame: the point between its ears in metres, and its angles in degrees. Positive
 * yaw turns left, positive pitch lifts the nose, and positive roll lowers the right ear.
 */
export interface Pose extends Angles {
  position: Vector3;
}

export const CENTRED_POSE: Pose = { position: ORIGIN, yaw: 0, pitch: 0, roll: 0 };

/** What `partial` leaves out is taken from `fallback`. */
export function completePose(partial: Partial<Pose>, fallback: Pose): Pose {
  return {
    position: partial.position ?? fallback.position,
    yaw: partial.yaw ?? fallback.yaw,
    pitch: partial.pitch ?? fallback.pitch,
    roll: partial.roll ?? fallback.roll,
  };
}

export function isFinitePose({ position, yaw, pitch, roll }: Pose): boolean {
  return [position[0], position[1], position[2], yaw, pitch, roll].every(Number.isFinite);
}

export function toHeadFrame(pose: Pose, roomPoints: readonly Vector3[]): Vector3[] {
  const roomToHead = conjugate(fromAngles(pose));
  return roomPoints.map((point) => rotate(roomToHead, subtract(point, pose.position)));
}

export function toRoomFrame(pose: Pose, headPoint: Vector3): Vector3 {
  return add(pose.position, rotate(fromAngles(pose), headPoint));
}

/** Turns a pose that is relative to `seat`, as a tracker's is, into a pose in the rig's frame. */
export function composePoses(seat: Pose, offset: Pose): Pose {
  return {
    position: toRoomFrame(seat, offset.position),
    ...toAngles(multiply(fromAngles(seat), fromAngles(offset))),
  };
}

/** Turns a pose in the rig's frame into a pose that is relative to `seat`. It undoes `composePoses`. */
export function offsetFrom(seat: Pose, pose: Pose): Pose {
  return {
    position: toHeadFrame(seat, [pose.position])[0],
    ...toAngles(multiply(conjugate(fromAngles(seat)), fromAngles(pose))),
  };
}

function turnBetween(from: Pose, to: Pose): Vector3 {
  return toRotationVector(multiply(fromAngles(to), conjugate(fromAngles(from))));
}

export const turnBetweenDeg = (from: Pose, to: Pose): number => toDegrees(norm(turnBetween(from, to)));

/** Part of the way from one pose to another, by the shortest turn. */
export function blendPoses(from: Pose, to: Pose, amount: number): Pose {
  if (amount === 0) return from;
  const turn = fromRotationVector(scale(turnBetween(from, to), amount));
  return {
    position: add(from.position, scale(subtract(to.position, from.position), amount)),
    ...toAngles(multiply(turn, fromAngles(from))),
  };
}
