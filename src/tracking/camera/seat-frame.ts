import { composePoses, type Pose } from "../../geometry/pose.ts";
import { conjugate, fromAngles, multiply, rotate, toAngles } from "../../geometry/quaternion.ts";
import { ORIGIN, subtract, toDegrees } from "../../geometry/vector.ts";
import type { Sighting } from "./fit-face.ts";

/** The camera's frame in the room, if the seated head faces forward and the camera is not rolled. */
export function cameraFacedBy(seated: Sighting): Pose {
  const [x, y, z] = rotate(fromAngles(seated), [1, 0, 0]);
  return {
    position: ORIGIN,
    yaw: -toDegrees(Math.atan2(y, Math.hypot(x, z))),
    pitch: -toDegrees(Math.atan2(z, x)),
    roll: 0,
  };
}

/** The head relative to the seat, along the room's axes: a head that was tilted in the seat does not tilt them. */
export function fromSeat(sighting: Sighting, seated: Sighting, camera: Pose): Pose {
  const [head, seat] = [composePoses(camera, sighting), composePoses(camera, seated)];
  return {
    position: subtract(head.position, seat.position),
    ...toAngles(multiply(fromAngles(head), conjugate(fromAngles(seat)))),
  };
}
