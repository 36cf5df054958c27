import type { Angles } from "../../geometry/quaternion.ts";
import { cross, distance, norm, toDegrees, type Vector3 } from "../../geometry/vector.ts";
import { anglesOf, fromRightFrontUp } from "./reading.ts";

// The Supperware Head Tracker 1's System Exclusive protocol, as in the maker's ht-api-juce.
const HEADER = [0xf0, 0x00, 0x21, 0x42];
const END = 0xf7;
const POSE_MESSAGE = 0x40;
/** By format: angles, quaternion, matrix. */
const VALUE_COUNTS = [3, 4, 9];

export const SUPPERWARE_TURN_OFF = [...HEADER, 0x00, 0x00, 0x40, END];

/** Starts the sensors at 100 poses a second. */
export function supperwareStartUp(mode: "angles" | "quaternion"): number[] {
  return [...HEADER, 0x00, 0x00, 0x28, 0x01, mode === "angles" ? 0x01 : 0x05, 0x03, 0x40, END];
}

/** Two's complement with 11 fractional bits, in two 7-bit bytes. */
function fixedPoint(high: number, low: number): number {
  const unsigned = 128 * high + low;
  return (unsigned >= 8192 ? unsigned - 16_384 : unsigned) / 2048;
}

/** `matrix` is [row][column], head to room, with x right, y front and z up. */
function fromMatrix(matrix: number[]): Angles | undefined {
  const [right, front, up] = [0, 1, 2].map((at): Vector3 => [matrix[at], matrix[3 + at], matrix[6 + at]]);
  const faults = [right, front, up].map((axis) => Math.abs(norm(axis) - 1));
  if (Math.max(...faults, distance(cross(right, front), up)) > 0.1) return undefined;
  const horizontal = Math.hypot(front[0], front[1]);
  const pitch = toDegrees(Math.atan2(front[2], horizontal));
  // Looking straight up or down, yaw and roll are the same turn, and rounding would decide both.
  if (horizontal < 0.02) return { yaw: toDegrees(Math.atan2(right[1], right[0])), pitch, roll: 0 };
  return {
    yaw: toDegrees(Math.atan2(-front[0], front[1])),
    pitch,
    roll: toDegrees(Math.atan2(-right[2], up[2])),
  };
}

/** Takes a whole frame, F0 to F7. Anything but a pose gives nothing. */
export function decodeSupperware(frame: readonly number[]): Angles | undefined {
  const [message, format, ...data] = frame.slice(HEADER.length, -1);
  const isPose = HEADER.every((byte, at) => frame[at] === byte) && message === POSE_MESSAGE;
  if (!isPose || frame.at(-1) !== END) return undefined;
  if (data.length !== 2 * VALUE_COUNTS[format] || data.some((byte) => byte > 127)) return undefined;
  const values = Array.from({ length: data.length / 2 }, (_, at) =>
    fixedPoint(data[2 * at], data[2 * at + 1]),
  );
  if (values.length === 9) return fromMatrix(values);
  if (values.length === 4) return anglesOf(fromRightFrontUp([values[0], values[1], values[2], values[3]]));
  const [yaw, pitch, roll] = values.map(toDegrees);
  return { yaw, pitch, roll };
}
