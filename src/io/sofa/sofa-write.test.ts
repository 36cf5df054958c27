import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { readMeasuredCup } from "../cups/responses.ts";
import { withSofaFile } from "./sofa-file.ts";
import { writeSofa } from "./sofa-write.ts";

const PYTHON = "/usr/bin/python3";
const lacksMysofa = Boolean(spawnSync("mysofa2json").error);
const lacksNetCdf = spawnSync(PYTHON, ["-c", "import h5py, netCDF4"]).status !== 0;
const folder = mkdtempSync(join(tmpdir(), "earfield-sofa-"));
afterAll(() => rmSync(folder, { recursive: true }));

const places = (count) =>
  Array.from({ length: count }, (_, at): Vector3 => [1.1 + at, -0.3 * at - 0.1, 0.07]);
const measurement = (sources, receivers, taps) => ({
  title: 'Küche, "left" 耳 🎧',
  sampleRate: 44_100,
  responses: places(sources).map((_, source) =>
    places(receivers).map((_, receiver) => seededNoise(taps, 1 + source * receivers + receiver, 0.5)),
  ),
  sourcePositions: places(sources),
  receiverPositions: places(receivers).reverse(),
});
const samplesOf = ({ responses }) => responses.flat().flatMap((response) => [...response]);

async function saved(measured) {
  const path = join(folder, "room.sofa");
  writeFileSync(path, await writeSofa(measured));
  return path;
}
const throughMysofa = async (measured) =>
  JSON.parse(execFileSync("mysofa2json", [await saved(measured)], { encoding: "utf8", maxBuffer: 2 ** 26 }));

it("is read back with every sample and position unchanged", async () => {
  const measured = measurement(5, 3, 100);
  const bytes = await writeSofa(measured);
  const cup = await readMeasuredCup(bytes, "cup.sofa", { drivers: 5, points: 3 });
  expect([cup.sampleRate, cup.responses]).toEqual([44_100, measured.responses.flat()]);
  await withSofaFile(bytes, "cup.sofa", (file) => {
    const values = (name) => [...(file.variable(name)?.readFloat64() ?? [])];
    expect(values("SourcePosition")).toEqual(measured.sourcePositions.flat());
    expect(values("ReceiverPosition")).toEqual(measured.receiverPositions.flat());
    expect(["Title", "EarfieldMeasurementVersion"].map(file.attribute)).toEqual([measured.title, "1"]);
  });
});

it.skipIf(lacksMysofa).each([
  [1, 1, 1],
  [2, 2, 24_000],
  [15, 2, 16_384],
])("is read by libmysofa at %i × %i × %i", async (M, R, N) => {
  const measured = measurement(M, R, N);
  const { Attributes, Variables } = await throughMysofa(measured);
  expect(Attributes).toMatchObject({ SOFAConventions: "GeneralFIR", Title: measured.title });
  expect(Variables["Data.IR"]).toMatchObject({ DimensionNames: ["M", "R", "N"], Dimensions: [M, R, N] });
  for (const [name, expected] of Object.entries({
    "Data.IR": samplesOf(measured),
    "Data.SamplingRate": [44_100],
    SourcePosition: measured.sourcePositions.flat(),
    ReceiverPosition: measured.receiverPositions.flat(),
  })) {
    const { Values } = Variables[name];
    expect(Values.length).toBe(expected.length);
    // It prints seven digits.
    expect(Values.findIndex((value, at) => !(Math.abs(value / expected[at] - 1) < 1e-6))).toBe(-1);
  }
});

it.skipIf(lacksMysofa)("loses no attribute in libmysofa, however long the texts are", () => {
  const text = fc.nat(600).map((length) => "aé".repeat(length));
  const property = fc.asyncProperty(text, text, async (title, comment) => {
    const { Attributes } = await throughMysofa({ ...measurement(2, 2, 4), title, comment });
    expect(Object.keys(Attributes)).toHaveLength(17);
    expect([Attributes.Title, Attributes.Comment]).toEqual([title.slice(0, 600), comment.slice(0, 600)]);
  });
  return fc.assert(property, {
    seed: 69,
    numRuns: 8,
    examples: [
      ["t".repeat(250), ""],
      ["t".repeat(332), ""],
    ],
  });
});

it.each([
  ["aé".repeat(400), "aé".repeat(300)],
  [`a${"🎧".repeat(300)}`, `a${"🎧".repeat(224)}`],
])("cuts a long title after the last whole character within 900 bytes (%#)", async (title, kept) => {
  const bytes = await writeSofa({ ...measurement(1, 1, 1), title });
  expect(await withSofaFile(bytes, "cup.sofa", (file) => file.attribute("Title"))).toBe(kept);
});

it.skipIf(lacksNetCdf)("is read by netCDF and by h5py", async () => {
  const measured = measurement(3, 2, 16);
  const script = `
import h5py, json, netCDF4, sys
with netCDF4.Dataset(sys.argv[1]) as n, h5py.File(sys.argv[1]) as h:
    ir = n["Data.IR"]
    print(json.dumps([n.Title, str(ir.dtype), ir.dimensions, n["ReceiverPosition"].dimensions,
                      ir[:].ravel().tolist(), h["Data.IR"][:].ravel().tolist()]))`;
  const read = JSON.parse(execFileSync(PYTHON, ["-c", script, await saved(measured)], { encoding: "utf8" }));
  const samples = samplesOf(measured);
  expect(read).toEqual([measured.title, "float64", ["M", "R", "N"], ["R", "C", "I"], samples, samples]);
});

it("refuses responses that are missing, uneven or not finite", async () => {
  const measured = measurement(2, 2, 4);
  await expect(writeSofa(measurement(0, 2, 4))).rejects.toThrow(/no responses/);
  await expect(writeSofa({ ...measured, sourcePositions: places(3) })).rejects.toThrow(/3 × 2 responses/);
  measured.responses[1][1][2] = Number.NaN;
  await expect(writeSofa(measured)).rejects.toThrow(/not a usable number/);
});
