import type { Pose } from "../../geometry/pose.ts";
import { LIMITS } from "../../limits.ts";

const VALUES = 6;
/** Longer than a frame of a 15 Hz camera. */
const STILL_AFTER_MS = 80;
const STILL_EVERY_MS = 30;

/** OpenTrack's "UDP over network": x, y, z in centimetres, then yaw, pitch, roll, as little-endian float64. */
export function parseOpenTrack(bytes: Uint8Array): number[] | undefined {
  if (bytes.length !== 8 * VALUES) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = Array.from({ length: VALUES }, (_, at) => view.getFloat64(8 * at, true));
  const inRange = values.every(
    (value, at) => Math.abs(value) <= (at < 3 ? 100 * LIMITS.maxTrackerMetres : 720),
  );
  // The packet has no header. Other bytes, read as float64, are nearly always vast or vanishingly small.
  const sizes = values.filter((value) => value !== 0).map(Math.abs);
  const vanishing = sizes.filter((size) => size < 1e-20).length;
  return inRange && 2 * vanishing <= sizes.length ? values : undefined;
}

export function poseOfOpenTrack([left, up, back, yawRight, pitch, rollLeft]: readonly number[]): Pose {
  return { position: [0 - back / 100, left / 100, up / 100], yaw: 0 - yawRight, pitch, roll: 0 - rollLeft };
}

/**
 * OpenTrack sends every 4 ms, whatever its camera's rate. Repeats are left out, or motion would look like a
 * staircase, until they last long enough to mean that the head is still.
 */
export class OpenTrackDecoder {
  private previous: readonly number[] = [];
  private nextRepeatMs = 0;

  decode(values: readonly number[], timeMs: number): Pose | undefined {
    const repeated = values.every((value, at) => value === this.previous[at]);
    this.previous = values;
    // One packet of zeros is how it signs off. Only a second one means a head at the centre.
    if (!repeated && values.every((value) => value === 0)) {
      this.nextRepeatMs = timeMs;
      return undefined;
    }
    if (repeated && timeMs < this.nextRepeatMs) return undefined;
    this.nextRepeatMs = timeMs + (repeated ? STILL_EVERY_MS : STILL_AFTER_MS);
    return poseOfOpenTrack(values);
  }
}
