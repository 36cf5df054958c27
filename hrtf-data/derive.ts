// Usage: npx tsx hrtf-data/derive.ts [MIT_KEMAR_normal_pinna.sofa]
import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { toSpherical } from "../src/geometry/vector.ts";
import { decodeKemar, KEMAR_FORMAT_VERSION, KEMAR_FULL_SCALE } from "../src/io/ring-codec.ts";
import { readSofa } from "../src/io/sofa.ts";

const DEBIAN_SOURCE = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

/** The layout is described in src/io/ring-codec.ts. */
function encodeKemar({ sampleRate, tapCount, positions, responses }: HrirSet): Uint8Array {
  const azimuthsByElevation = new Map<number, number>();
  const samples: number[] = [];
  for (let measurement = 0; measurement < positions.length / 3; measurement++) {
    const [x, y, z] = positions.subarray(3 * measurement);
    const elevationDeg = Math.round(toSpherical([x, y, z]).elevationDeg);
    azimuthsByElevation.set(elevationDeg, (azimuthsByElevation.get(elevationDeg) ?? 0) + 1);
    for (let tap = 0; tap < tapCount; tap++) {
      samples.push(Math.round(responses[2 * measurement * tapCount + tap] * KEMAR_FULL_SCALE));
    }
  }
  const distanceMm = Math.round(1000 * Math.hypot(...positions.subarray(0, 3)));
  const header = [KEMAR_FORMAT_VERSION, sampleRate, tapCount, distanceMm, azimuthsByElevation.size];
  return Uint8Array.from([header, ...azimuthsByElevation, samples].flat().flatMap(toVarint));
}

function toVarint(value: number): number[] {
  const bytes: number[] = [];
  let zigzag = (value << 1) ^ (value >> 31);
  for (; zigzag > 0x7f; zigzag >>>= 7) bytes.push(0x80 | (zigzag & 0x7f));
  return [...bytes, zigzag];
}

const source = process.argv[2] ?? DEBIAN_SOURCE;
const { hrirs } = await readSofa(await readFile(source), { name: source });
const encoded = encodeKemar(hrirs);

const decoded = decodeKemar(encoded);
assert(
  decoded.responses.every((sample, index) => sample === hrirs.responses[index]),
  "Not 16-bit and mirror-symmetric",
);
assert(
  decoded.positions.every((metres, index) => Math.abs(metres - hrirs.positions[index]) < 1e-9),
  "Not evenly spaced rings",
);
assert(
  hrirs.delaysSamples.every((delay) => delay === 0),
  "Data.Delay is not zero",
);

await writeFile(new URL("kemar.bin", import.meta.url), encoded);
console.log(`Wrote kemar.bin: ${encoded.length} bytes, lossless.`);
