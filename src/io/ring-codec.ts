import type { HrirSet } from "../acoustics/heads/hrir-set.ts";
import { fromSpherical } from "../geometry/vector.ts";

/*
 * A bundled head is a run of signed integers, each zigzag-mapped and stored as a base-128 varint:
 *
 *   version, sample rate (Hz), taps, distance (mm), rings,
 *   [ring][elevation (degrees), azimuths],
 *   [ring][azimuth][tap]: the left ear's 16-bit sample.
 *
 * Azimuths are evenly spaced from 0°. The right ear is the left ear of the mirrored direction.
 */
export const RING_FORMAT_VERSION = 1;
export const RING_FULL_SCALE = 32_768;

/** Fills `values` from `offset`, and returns the offset after them. */
function readVarints(bytes: Uint8Array, offset: number, values: Float32Array, scale: number): number {
  for (let index = 0; index < values.length; index++) {
    let byte = bytes[offset++];
    let zigzag = byte & 0x7f;
    for (let shift = 7; byte & 0x80; shift += 7) {
      byte = bytes[offset++];
      zigzag |= (byte & 0x7f) << shift;
    }
    values[index] = ((zigzag >>> 1) ^ -(zigzag & 1)) * scale;
  }
  return offset;
}

export function decodeRings(bytes: Uint8Array, name: string): HrirSet {
  let offset = 0;
  const next = (): number => {
    const value = new Float32Array(1);
    offset = readVarints(bytes, offset, value, 1);
    return value[0];
  };

  if (next() !== RING_FORMAT_VERSION) throw new Error(`The embedded data of ${name} is stale: build again.`);
  const sampleRate = next();
  const tapCount = next();
  const distanceM = next() / 1000;
  const rings = Array.from({ length: next() }, () => ({ elevationDeg: next(), azimuths: next() }));
  const count = rings.reduce((sum, ring) => sum + ring.azimuths, 0);

  const positions = new Float64Array(3 * count);
  const responses = new Float32Array(2 * count * tapCount);
  let first = 0;
  for (const { elevationDeg, azimuths } of rings) {
    for (let step = 0; step < azimuths; step++) {
      positions.set(fromSpherical((360 * step) / azimuths, elevationDeg, distanceM), 3 * (first + step));
      const left = 2 * (first + step) * tapCount;
      offset = readVarints(bytes, offset, responses.subarray(left, left + tapCount), 1 / RING_FULL_SCALE);
      const mirrored = first + ((azimuths - step) % azimuths);
      responses.copyWithin((2 * mirrored + 1) * tapCount, left, left + tapCount);
    }
    first += azimuths;
  }
  const delaysSamples = new Float64Array(2 * count);
  return { name, sampleRate, tapCount, positions, responses, delaysSamples };
}
