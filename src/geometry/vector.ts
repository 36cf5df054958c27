/** SOFA's frame: x front, y left, z up. Metres, unless it is a direction. */
export type Vector3 = readonly [number, number, number];

export const ORIGIN: Vector3 = [0, 0, 0];

export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180;
export const toDegrees = (radians: number): number => (radians * 180) / Math.PI;

export const add = (a: Vector3, b: Vector3): Vector3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vector3, factor: number): Vector3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vector3): number => Math.sqrt(dot(a, a));

export function distance(a: Vector3, b: Vector3): number {
  const x = a[0] - b[0];
  const y = a[1] - b[1];
  const z = a[2] - b[2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The zero vector has no direction, and is taken to point to the front. */
export function unit(a: Vector3): Vector3 {
  const length = norm(a);
  return length > 0 ? scale(a, 1 / length) : [1, 0, 0];
}

export function angleBetweenDeg(a: Vector3, b: Vector3): number {
  return toDegrees(Math.atan2(norm(cross(a, b)), dot(a, b)));
}

/** Azimuth runs anticlockwise from the front, so +90° is left. Elevation is positive upward. */
export function fromSpherical(azimuthDeg: number, elevationDeg: number, radius = 1): Vector3 {
  const azimuth = toRadians(azimuthDeg);
  const elevation = toRadians(elevationDeg);
  const horizontal = radius * Math.cos(elevation);
  return [horizontal * Math.cos(azimuth), horizontal * Math.sin(azimuth), radius * Math.sin(elevation)];
}

export function toSpherical(a: Vector3): { azimuthDeg: number; elevationDeg: number; radius: number } {
  return {
    azimuthDeg: toDegrees(Math.atan2(a[1], a[0])),
    elevationDeg: toDegrees(Math.atan2(a[2], Math.hypot(a[0], a[1]))),
    radius: norm(a),
  };
}
