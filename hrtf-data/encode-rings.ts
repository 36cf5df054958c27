import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { toSpherical } from "../src/geometry/vector.ts";
import { RING_FORMAT_VERSION, RING_FULL_SCALE } from "../src/io/ring-codec.ts";

/** Stores the left ear alone. The layout is described in src/io/ring-codec.ts. */
export function encodeRings({ sampleRate, tapCount, positions, responses }: HrirSet): Uint8Array {
  const azimuthsByElevation = new Map<number, number>();
  const samples: number[] = [];
  for (let measurement = 0; measurement < positions.length / 3; measurement++) {
    const [x, y, z] = positions.subarray(3 * measurement);
    const elevationDeg = Math.round(toSpherical([x, y, z]).elevationDeg);
    azimuthsByElevation.set(elevationDeg, (azimuthsByElevation.get(elevationDeg) ?? 0) + 1);
    for (let tap = 0; tap < tapCount; tap++) {
      samples.push(Math.round(responses[2 * measurement * tapCount + tap] * RING_FULL_SCALE));
    }
  }
  const distanceMm = Math.round(1000 * Math.hypot(...positions.subarray(0, 3)));
  const header = [RING_FORMAT_VERSION, sampleRate, tapCount, distanceMm, azimuthsByElevation.size];
  return Uint8Array.from([header, ...azimuthsByElevation, samples].flat().flatMap(toVarint));
}

function toVarint(value: number): number[] {
  const bytes: number[] = [];
  let zigzag = (value << 1) ^ (value >> 31);
  for (; zigzag > 0x7f; zigzag >>>= 7) bytes.push(0x80 | (zigzag & 0x7f));
  return [...bytes, zigzag];
}
