import { type Angles, conjugate, fromAngles, rotate } from "./quaternion.ts";
import { add, subtract, type Vector3 } from "./vector.ts";

/** Where a head is in the rig's frame: the point between its ears in metres, and its angles in degrees. */
export interface Pose extends Angles {
  position: Vector3;
}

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
