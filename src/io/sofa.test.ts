import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { seededNoise } from "../../test-support/random.ts";
import { nearEarAdvantageDb } from "../../test-support/raw-heads.ts";
import { hasSharedData, sharedPath } from "../../test-support/shared-data.ts";
import {
  FIXTURE_AZIMUTHS_DEG,
  FIXTURE_GAINS,
  FIXTURE_TAPS,
  points,
  sofaFixture,
} from "../../test-support/sofa-fixture.ts";
import { readSofa } from "./sofa.ts";

const name = "head.sofa";
const read = async (variables = {}, attributes = {}, mirror = false) =>
  readSofa(await sofaFixture(variables, attributes), { name, mirror, path: `ears/${name}` });
const numbers = (shape, values = []) => ({
  shape,
  data: Float64Array.from({ length: shape.reduce((a, b) => a * b, 1) }, (_, index) => values[index] ?? 0),
});
const close = (values) => values.flat().map((value) => expect.closeTo(value, 9));

const RING = [
  [2, 0, 0],
  [0, 2, 0],
  [-2, 0, 0],
  [0, -2, 0],
];
const RESPONSES = FIXTURE_GAINS.flatMap((gain) => [gain, ...Array(FIXTURE_TAPS - 1).fill(0)]);

function expectPlainHead({ hrirs, warnings }) {
  expect(hrirs).toMatchObject({ name, sampleRate: 48000, tapCount: FIXTURE_TAPS });
  expect([...hrirs.positions]).toEqual(close(RING));
  expect([...hrirs.responses]).toEqual(RESPONSES);
  expect(warnings).toEqual([]);
}

describe("readSofa", () => {
  it.each([
    ["the usual layout", {}],
    [
      "compressed float32",
      {
        "Data.IR": {
          data: Float32Array.from(RESPONSES),
          shape: [4, 2, 8],
          chunks: [3, 1, 8],
          compression: 4,
        },
      },
    ],
    ["a scalar 64-bit rate", { "Data.SamplingRate": { data: BigInt64Array.of(48000n), shape: [] } }],
    ["a rate for each measurement", { "Data.SamplingRate": numbers([4], Array(4).fill(48000)) }],
    [
      "no optional variables",
      { "Data.Delay": undefined, ListenerPosition: undefined, ListenerView: undefined },
    ],
    ["Cartesian sources", { SourcePosition: points("cartesian", RING) }],
    [
      "attributes in arrays",
      { SourcePosition: { ...points("cartesian", RING), attributes: { Type: ["Cartesian"] } } },
    ],
    [
      "a spherical view",
      { ListenerView: points("spherical", [[0, 0, 1]]), ListenerUp: numbers([1, 3], [0, 90, 1]) },
    ],
    [
      "a head that turns before one source",
      {
        SourcePosition: points("spherical", [[0, 0, 2]]),
        ListenerView: points(
          "spherical",
          FIXTURE_AZIMUTHS_DEG.map((azimuth) => [-azimuth, 0, 1]),
        ),
      },
    ],
    ["swapped ReceiverPosition", { ReceiverPosition: numbers([2, 3, 1], [0, -0.09, 0, 0, 0.09, 0]) }],
    ["ears at ±0.73 m", { ReceiverPosition: numbers([2, 3, 1], [0, 0.73, 0, 0, -0.73, 0]) }],
  ])("gives the same head from %s", async (_, variables) => expectPlainHead(await read(variables)));

  it("gives the same head wherever the listener stands, faces or leans", async () => {
    const angle = fc.double({ min: -3, max: 3, noNaN: true });
    const property = fc.asyncProperty(angle, angle, angle, async (yaw, roll, shift) => {
      const turn = (a, b, by) => [a * Math.cos(by) - b * Math.sin(by), a * Math.sin(by) + b * Math.cos(by)];
      const rotate = ([x, y, z]) => [...turn(x, turn(y, z, roll)[0], yaw), turn(y, z, roll)[1]];
      const head = await read({
        SourcePosition: points(
          "cartesian",
          RING.map((source) => rotate(source).map((metres) => metres + shift)),
        ),
        ListenerPosition: points("cartesian", [[shift, shift, shift]]),
        ListenerView: points("cartesian", [rotate([3, 0, 0])]),
        ListenerUp: numbers([1, 3], rotate([0.2, 0, 1])),
      });
      expectPlainHead(head);
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it.each([
    [
      [1, 2],
      [1.5, 7],
      [1.5, 7, 1.5, 7, 1.5, 7, 1.5, 7],
    ],
    [
      [4, 2],
      [0, 1, 2, 3, 4, 5, 6, 7.25],
      [0, 1, 2, 3, 4, 5, 6, 7.25],
    ],
    [
      [4, 1],
      [0, 1, 2, 3],
      [0, 0, 1, 1, 2, 2, 3, 3],
    ],
  ])("reads Data.Delay of shape %j, in samples", async (shape, stored, expected) => {
    expect([...(await read({ "Data.Delay": numbers(shape, stored) })).hrirs.delaysSamples]).toEqual(expected);
  });

  it("keeps repeated poles and every distance", async () => {
    const { hrirs } = await read({
      SourcePosition: points("spherical", [
        [0, 90, 1],
        [90, 90, 1],
        [0, 0, 0.5],
        [0, 0, 3],
      ]),
    });
    expect([...hrirs.positions]).toEqual(
      close([
        [0, 0, 1],
        [0, 0, 1],
        [0.5, 0, 0],
        [3, 0, 0],
      ]),
    );
  });

  it("keeps the direction of a source with no distance, and warns", async () => {
    const { hrirs, warnings } = await read({
      SourcePosition: points(
        "spherical",
        FIXTURE_AZIMUTHS_DEG.map((azimuth) => [azimuth, 0, 0]),
      ),
    });
    expect([...hrirs.positions.subarray(3, 6)]).toEqual(close([0, 1.5, 0]));
    expect(warnings).toEqual([expect.stringMatching(/no distance for 4/)]);
  });

  it("notices mirrored azimuths, and the cure that it names works", async () => {
    const clockwise = {
      SourcePosition: points(
        "spherical",
        FIXTURE_AZIMUTHS_DEG.map((azimuth) => [-azimuth, 0, 2]),
      ),
    };
    const [warning] = (await read(clockwise)).warnings;
    expect(warning).toMatch(/mirrored azimuths/);
    expect(warning).toContain('"head": { "model": "sofa", "file": "ears/head.sofa", "mirror": true }');
    expectPlainHead(await read(clockwise, {}, true));
    expect((await read({}, {}, true)).warnings).toEqual([expect.stringMatching(/Remove "mirror"/)]);
  });

  it.each([
    [/spectra/, { "Data.IR": undefined, "Data.Real": numbers([4, 2, 8]) }, {}],
    [/headphone/, {}, { SOFAConventions: "SimpleHeadphoneIR" }],
    [/room responses/, {}, { SOFAConventions: "MultiSpeakerBRIR" }],
    [/room responses/, { "Data.IR": { data: seededNoise(8 * 9600, 1), shape: [4, 2, 9600] } }, {}],
    [/4 receivers/, { "Data.IR": numbers([4, 4, 8]) }, {}],
    [/only silence/, { "Data.IR": numbers([4, 2, 8]) }, {}],
    [/NaN.*measurement 2/, { "Data.IR": numbers([4, 2, 8], RESPONSES.with(17, Number.NaN)) }, {}],
    [/sample rate as 44.1/, { "Data.SamplingRate": numbers([1], [44.1]) }, {}],
    [/no SourcePosition/, { SourcePosition: undefined }, {}],
    [/SourcePosition has the shape/, { SourcePosition: numbers([3, 3]) }, {}],
    [/centre of the head/, { SourcePosition: points("cartesian", [[0, 0, 0]]) }, {}],
    [/Data.Delay has the shape/, { "Data.Delay": numbers([3, 2], [1]) }, {}],
    [/too large/, { "Data.IR": numbers([200_001, 2, 1]) }, {}],
  ])("refuses with %s", async (message, variables, attributes) => {
    await expect(read(variables, attributes)).rejects.toThrow(message);
  });

  it("says what a broken file is, prints nothing, and reads the next", async () => {
    const whole = await sofaFixture();
    const printed = vi.spyOn(process.stderr, "write");
    await expect(readSofa(whole.subarray(0, 2000), { name })).rejects.toThrow(/cut short/);
    await expect(readSofa(new Uint8Array(), { name })).rejects.toThrow(/empty/);
    await expect(readSofa(Buffer.from("<!doctype html>"), { name })).rejects.toThrow(/web page/);
    expect(printed).not.toHaveBeenCalled();
    printed.mockRestore();
    expectPlainHead(await readSofa(whole, { name }));
  });
});

describe.skipIf(!hasSharedData)("public SOFA files", () => {
  const open = (path, mirror = false) => readSofa(readFileSync(sharedPath(`data/${path}`)), { name, mirror });

  it("put a source at +90° on the left, whatever ReceiverPosition says", async () => {
    for (const file of readdirSync(sharedPath("data/hrtf"))) {
      const { hrirs, warnings } = await open(`hrtf/${file}`);
      expect(nearEarAdvantageDb(hrirs), file).toBeGreaterThan(8);
      expect(warnings, file).toEqual([]);
    }
  });

  it("can hold the interaural delay in Data.Delay", async () => {
    const { positions, delaysSamples, sampleRate } = (await open("sofa-variants/3dti_irc1008_256s_44k.sofa"))
      .hrirs;
    const left = (positions.findIndex((metres, index) => index % 3 === 1 && metres > 1.94) - 1) / 3;
    expect((1000 * (delaysSamples[2 * left + 1] - delaysSamples[2 * left])) / sampleRate).toBeGreaterThan(
      0.5,
    );
  });

  it("can be mirrored", async () => {
    const path = "sofa-variants/iosr_cortex_anechoic_48k.sofa";
    expect((await open(path)).warnings).toEqual([expect.stringMatching(/"mirror": true/)]);
    expect((await open(path, true)).warnings).toEqual([]);
  });

  it("can be a room labelled as a free field", async () => {
    await expect(open("sofa-variants/3dti_brir_small_44k.sofa")).rejects.toThrow(/room responses/);
  });
});
