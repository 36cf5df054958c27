import { EarfieldError } from "../../errors.ts";
import type { Pose } from "../../geometry/pose.ts";
import { norm, ORIGIN, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";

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
  /** What `calibrate` returned, from 0.25 to 4. The default is 1, which leaves distance to be estimated. */
  scale?: number;
  /** The lens's diagonal field of view, as on the camera's box, from 20 to 150. Without it, it is estimated. */
  diagonalDeg?: number;
}

/** The camera's frame in the room. Undefined if the placement says nothing of it. */
export function placedCamera({ position, yaw, pitch }: CameraPlacement): Pose | undefined {
  if ((position ?? yaw ?? pitch) === undefined) return undefined;
  const { azimuthDeg, elevationDeg } = toSpherical(position ?? ORIGIN);
  return {
    position: position ?? ORIGIN,
    yaw: yaw ?? azimuthDeg,
    // The lens looks along −x, so tilting it up lowers +x.
    pitch: pitch === undefined ? elevationDeg : -pitch,
    roll: 0,
  };
}

export const isUsableScale = (scale: number): boolean =>
  scale >= 1 / LIMITS.maxCameraScale && scale <= LIMITS.maxCameraScale;

export function checkPlacement(placement: CameraPlacement): void {
  const { position, yaw = 0, pitch = 0, scale = 1, diagonalDeg } = placement;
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
  const [narrowest, widest] = LIMITS.cameraDiagonalDeg;
  const isLens = (degrees: number): boolean =>
    Number.isFinite(degrees) && degrees >= narrowest && degrees <= widest;
  if (diagonalDeg !== undefined && !isLens(diagonalDeg)) {
    throw new EarfieldError(
      `The camera's field of view must be from ${narrowest} to ${widest} degrees, corner to corner. Leave it out to have it estimated.`,
    );
  }
}
