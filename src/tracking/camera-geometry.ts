import { EarfieldError } from "../errors.ts";
import {
  blendPoses,
  composePoses,
  offsetFrom,
  type Pose,
  toRoomFrame,
  turnBetweenDeg,
} from "../geometry/pose.ts";
import { type Angles, conjugate, fromAngles, multiply, rotate, toAngles } from "../geometry/quaternion.ts";
import {
  distance,
  norm,
  ORIGIN,
  subtract,
  toDegrees,
  toSpherical,
  type Vector3,
} from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";

export interface CameraPlacement {
  /**
   * The lens relative to the seat, from 0.1 to 5 m away. Without it, the first steady sight of the face is taken
   * as the seat.
   */
  position?: Vector3;
  /** Degrees that the camera is turned to its own left, from looking along −x. By default it faces the seat. */
  yaw?: number;
  /** Degrees that the camera is tilted upward. By default it faces the seat. */
  pitch?: number;
  /** The true distance divided by the estimated distance, from 0.25 to 4. The default is 1. */
  scale?: number;
  /** The lens's diagonal field of view, as on the camera's box, from 20 to 150. Without it, it is estimated. */
  diagonalDeg?: number;
}

/** From the origin of MediaPipe's canonical face to between the ears: 11 cm behind the tip of its nose. */
const FACE_TO_EARS: Vector3 = [-0.035, 0, 0];

const STEADY = { durationMs: 500, sightings: 3, metres: 0.02, degrees: 6 };

/**
 * A "sighting" is the face's pose with the camera at the origin, looking along −x: someone who faces the
 * camera has no yaw, and their left is +y. `matrix` is MediaPipe's face-to-camera transform, [column][row],
 * 4 × 4, in centimetres, with x to the picture's right, y up and z into the lens.
 */
export function toSighting(matrix: readonly number[]): Pose {
  const column = (index: number): Vector3 => [
    matrix[4 * index + 2],
    matrix[4 * index],
    matrix[4 * index + 1],
  ];
  const [left, up, front, centimetres] = [0, 1, 2, 3].map(column);
  return {
    position: [centimetres[0] / 100, centimetres[1] / 100, centimetres[2] / 100],
    yaw: toDegrees(Math.atan2(front[1], front[0])),
    pitch: toDegrees(Math.atan2(front[2], Math.hypot(front[0], front[1]))),
    roll: toDegrees(Math.atan2(left[2], up[2])),
  };
}

/**
 * `scale` stretches depth alone. For a face of width W that spans w pixels, u pixels off centre, depth is
 * f·W/w but the sideways offset is u·W/w: the unknown focal length f enters only the first.
 */
function betweenEars(sighting: Pose, scale = 1): Pose {
  const [x, y, z] = sighting.position;
  return { ...sighting, position: toRoomFrame({ ...sighting, position: [x * scale, y, z] }, FACE_TO_EARS) };
}

function cameraAngles({ position = ORIGIN, yaw, pitch }: CameraPlacement): Angles {
  const { azimuthDeg, elevationDeg } = toSpherical(position);
  // The lens looks along −x, so tilting it up lowers +x.
  return { yaw: yaw ?? azimuthDeg, pitch: pitch === undefined ? elevationDeg : -pitch, roll: 0 };
}

/** The head relative to the seat. `seated` is a sighting in the seat, which overrides the camera's position. */
export function headPose(sighting: Pose, placement: CameraPlacement, seated?: Pose): Pose {
  const { position, yaw, pitch, scale } = placement;
  const camera = { position: position ?? ORIGIN, ...cameraAngles(placement) };
  const head = composePoses(camera, betweenEars(sighting, scale));
  if (!seated) return head;
  const seat = composePoses(camera, betweenEars(seated, scale));
  if ((position ?? yaw ?? pitch) === undefined) return offsetFrom(seat, head);
  // The room's axes are known, and a tilted head must not tilt them.
  return {
    position: subtract(head.position, seat.position),
    ...toAngles(multiply(fromAngles(head), conjugate(fromAngles(seat)))),
  };
}

/** The scale that puts the point between the ears at `distanceMetres` from the lens. */
export function scaleForDistance(sighting: Pose, distanceMetres: number): number {
  const [x, y, z] = sighting.position;
  const toEars = rotate(fromAngles(sighting), FACE_TO_EARS);
  const depth = Math.sqrt(distanceMetres ** 2 - (y + toEars[1]) ** 2 - (z + toEars[2]) ** 2);
  const scale = (depth + toEars[0]) / -x;
  if (!(distanceMetres > 0 && isUsableScale(scale))) {
    const seen = norm(betweenEars(sighting).position).toFixed(2);
    throw new EarfieldError(
      `A distance of ${distanceMetres} m does not fit the picture, which suggests about ${seen} m. Measure from the lens to your ears, and check the unit.`,
    );
  }
  return scale;
}

const isUsableScale = (scale: number): boolean =>
  scale >= 1 / LIMITS.maxCameraScale && scale <= LIMITS.maxCameraScale;

export function checkPlacement({ position, yaw = 0, pitch = 0, scale = 1 }: CameraPlacement): void {
  if (position !== undefined) {
    const isVector = Array.isArray(position) && position.length === 3 && position.every(Number.isFinite);
    if (!isVector || norm(position) < 0.1 || norm(position) > LIMITS.maxCameraDistanceMetres) {
      throw new EarfieldError(
        `The camera's position must be three lengths that put it 0.1 to ${LIMITS.maxCameraDistanceMetres} m from the seat. Check the unit.`,
      );
    }
  }
  if (!Number.isFinite(yaw) || !Number.isFinite(pitch) || Math.abs(pitch) > 90) {
    throw new EarfieldError("The camera's yaw and pitch must be degrees, with the pitch from −90 to 90.");
  }
  if (!Number.isFinite(scale) || !isUsableScale(scale)) {
    throw new EarfieldError(
      `The camera's scale must be from ${1 / LIMITS.maxCameraScale} to ${LIMITS.maxCameraScale}. Leave it out, or calibrate again.`,
    );
  }
}

/** The latest half second of sightings. */
export class RecentSightings {
  private entries: { sighting: Pose; timeMs: number }[] = [];

  add(sighting: Pose, timeMs: number): void {
    const { entries } = this;
    entries.push({ sighting, timeMs });
    while (entries.length > STEADY.sightings && timeMs - entries[1].timeMs >= STEADY.durationMs)
      entries.shift();
  }

  clear(): void {
    this.entries = [];
  }

  get latest(): Pose | undefined {
    return this.entries.at(-1)?.sighting;
  }

  /** Their mean, if the head was still throughout. */
  get steady(): Pose | undefined {
    const { entries } = this;
    if (entries.length < STEADY.sightings) return undefined;
    if (entries[entries.length - 1].timeMs - entries[0].timeMs < STEADY.durationMs) return undefined;
    const sightings = entries.map(({ sighting }) => sighting);
    const mean = sightings.reduce((soFar, next, index) => blendPoses(soFar, next, 1 / (index + 1)));
    const isNear = (pose: Pose): boolean =>
      distance(pose.position, mean.position) < STEADY.metres && turnBetweenDeg(pose, mean) < STEADY.degrees;
    return sightings.every(isNear) ? mean : undefined;
  }
}
