// Usage: npx tsx hrtf-data/derive.ts [MIT_KEMAR_normal_pinna.sofa]
import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import { decodeRings } from "../src/io/ring-codec.ts";
import { readSofa } from "../src/io/sofa.ts";
import { encodeRings } from "./encode-rings.ts";

const DEBIAN_SOURCE = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

const source = process.argv[2] ?? DEBIAN_SOURCE;
const { hrirs } = await readSofa(await readFile(source), { name: source });
const encoded = encodeRings(hrirs);

const decoded = decodeRings(encoded, source);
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
