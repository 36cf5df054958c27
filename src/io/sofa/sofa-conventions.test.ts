import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { points, sofaFixture } from "../../../test-support/sofa-fixture.ts";
import { computeResponse } from "../../analysis/response.ts";
import { readSofa } from "../sofa.ts";

const read = async (variables, attributes = {}) =>
  (await readSofa(await sofaFixture(variables, attributes), { name: "head.sofa" })).hrirs;
const range = (length) => Array.from({ length }, (_, index) => index);
const indices = ([length, ...rest]) =>
  length === undefined ? [[]] : range(length).flatMap((at) => indices(rest).map((tail) => [at, ...tail]));
const table = (shape, value) => ({ shape, data: Float64Array.from(indices(shape), (at) => value(...at)) });
const expectClose = (actual, expected, tolerance = 1e-6) => {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...Array.from(actual, (value: number, at) => Math.abs(value - expected[at])))).toBeLessThan(
    tolerance,
  );
};

const TAPS = 120;
const NOISE = seededNoise(12 * 16, 1);
const tapOf = (source, ear, tap) => (tap >= 10 && tap < 26 ? NOISE[(2 * source + ear) * 16 + tap - 10] : 0);
const ring = (azimuths, radius = 2) =>
  points(
    "spherical",
    azimuths.map((azimuth) => [azimuth, 0, radius]),
  );

describe("emitters", () => {
  // Three loudspeakers, heard facing ahead and then turned 90° to the left.
  const SPEAKERS = [0, 30, 180];
  const plain = {
    "Data.IR": table([6, 2, TAPS], tapOf),
    "Data.Delay": table([6, 2], (source, ear) => source + ear / 2),
    SourcePosition: ring([0, 30, 180, -90, -60, 90]),
  };
  const turning = {
    "Data.Delay": table([2, 2, 3], (m, ear, e) => 3 * m + e + ear / 2),
    SourcePosition: points("cartesian", [[0, 0, 0]]),
    ListenerView: ring([0, 90], 1),
  };
  const along = (degrees, axis) =>
    2 * [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180), 0][axis];
  const placements = {
    spherical: { EmitterPosition: { ...ring(SPEAKERS), shape: [3, 3, 1] } },
    "Cartesian, from a shifted source": {
      SourcePosition: points("cartesian", [[0, 0, 1]]),
      EmitterPosition: table([3, 3], (e, axis) => along(SPEAKERS[e], axis) - (axis === 2 ? 1 : 0)),
    },
    "by measurement": {
      ListenerView: undefined,
      EmitterPosition: table([3, 3, 2], (e, axis, m) => along(SPEAKERS[e] - 90 * m, axis)),
    },
    "on a turning source": {
      ListenerView: undefined,
      SourceView: ring([0, -90], 1),
      EmitterPosition: ring(SPEAKERS),
    },
  };
  const FIRE = { SOFAConventions: "MultiSpeakerBRIR", DataType: "FIRE" };

  it.each(Object.entries(placements))("give the plain file's head when placed %s", async (_, placement) => {
    const expected = await read(plain);
    for (const [attributes, data] of [
      [FIRE, table([2, 2, 3, TAPS], (m, ear, e, tap) => tapOf(3 * m + e, ear, tap))],
      ...["GeneralFIR-E", "SingleRoomMIMOSRIR"].map((SOFAConventions) => [
        { SOFAConventions, DataType: "FIR-E" },
        table([2, 2, TAPS, 3], (m, ear, tap, e) => tapOf(3 * m + e, ear, tap)),
      ]),
    ]) {
      const head = await read({ ...turning, ...placement, "Data.IR": data }, attributes);
      expectClose(head.positions, expected.positions);
      expect({ ...head, positions: null }).toEqual({ ...expected, positions: null });
    }
  });

  it("may have their delays by measurement, and measurements theirs by emitter", async () => {
    const expected = (await read(plain)).delaysSamples;
    const byEmitter = table([1, 2, 6], (_, ear, source) => source + ear / 2);
    expect((await read({ ...plain, "Data.Delay": byEmitter })).delaysSamples).toEqual(expected);
    const asEmitters = {
      ...plain,
      "Data.IR": table([1, 2, 6, TAPS], (_, ear, source, tap) => tapOf(source, ear, tap)),
      SourcePosition: turning.SourcePosition,
      EmitterPosition: plain.SourcePosition,
    };
    expect((await read(asEmitters, FIRE)).delaysSamples).toEqual(expected);
  });

  it("may hold spectra", async () => {
    const part = (wave) =>
      table([2, 2, 61, 3], (m, ear, bin, e) => (1 + 3 * m + e + ear / 2) * wave((-Math.PI * bin) / 6));
    const spectra = { "Data.Real": part(Math.cos), "Data.Imag": part(Math.sin), "Data.IR": undefined };
    const head = await read(
      { ...turning, ...placements.spherical, ...spectra, N: table([61], (bin) => 400 * bin) },
      { SOFAConventions: "FreeFieldHRTF", DataType: "TF-E" },
    );
    expectClose(head.positions, (await read(plain)).positions);
    const pulses = table([6, 2, TAPS], (source, ear, tap) => (tap === 10 ? 1 + source + ear / 2 : 0));
    expectClose(head.responses, pulses.data, 1e-5);
  });

  it("are refused in a room, or without places", async () => {
    const room = { ...turning, "Data.IR": { data: seededNoise(12 * 4800, 1), shape: [2, 2, 3, 4800] } };
    await expect(read({ ...room, ...placements.spherical }, FIRE)).rejects.toThrow(/room responses/);
    await expect(read(room, FIRE)).rejects.toThrow(/needs an EmitterPosition/);
  });
});

describe("spectra", () => {
  function readSpectra(frequenciesHz, response = tapOf, advance = 0) {
    const part = (wave) =>
      table([4, 2, frequenciesHz.length], (source, ear, bin) =>
        range(26).reduce(
          (sum, tap) =>
            sum +
            response(source, ear, tap) * wave((-2 * Math.PI * frequenciesHz[bin] * (tap - advance)) / 48000),
          0,
        ),
      );
    return read(
      {
        "Data.IR": undefined,
        "Data.Delay": undefined,
        "Data.SamplingRate": undefined,
        "Data.Real": part(Math.cos),
        "Data.Imag": part(Math.sin),
        N: table([frequenciesHz.length], (bin) => frequenciesHz[bin]),
      },
      { SOFAConventions: "SimpleFreeFieldHRTF", DataType: "TF" },
    );
  }
  const grid = (taps) => range(taps / 2 + 1).map((bin) => (48000 * bin) / taps);

  it("give back the responses that they came from, at any length", async () => {
    const property = fc.asyncProperty(fc.integer({ min: 48, max: 130 }), async (half) => {
      const head = await readSpectra(grid(2 * half));
      expect(head).toMatchObject({ sampleRate: 48000, tapCount: 2 * half });
      expectClose(head.responses, table([4, 2, 2 * half], tapOf).data);
    });
    await fc.assert(property, { seed: 1, numRuns: 6 });
  });

  it("are turned round if their phase has the opposite sign", async () => {
    const isFarEar = (source, ear) => source === 3 - 2 * ear;
    const pulse = (source, ear, tap) =>
      isFarEar(source, ear) ? 0.5 * Number(tap === 2) : Number(tap === 22);
    const { responses } = await readSpectra(grid(TAPS), pulse, 25);
    expectClose(responses, table([4, 2, TAPS], (source, ear, tap) => pulse(source, ear, 25 - tap)).data);
  });

  it.each([1, -1])("need no 0 Hz, and are made causal, at polarity %d", async (polarity) => {
    const pulse = (source, ear, tap) => (tap === (source === 1 ? 20 * ear : 5) ? polarity : 0);
    const { responses } = await readSpectra(grid(TAPS).slice(1), pulse, 5);
    expectClose(responses, table([4, 2, TAPS], (source, ear, tap) => pulse(source, ear, tap - 25)).data);
  });

  it.each([
    [/4 frequencies.*too few/, [2000, 4000, 6000, 8000]],
    [/to 1900 Hz: too low/, range(20).map((bin) => 100 * bin)],
    [/not evenly spaced/, range(61).map((bin) => 20 * 10 ** (bin / 20))],
  ])("are refused with %s", (message, frequenciesHz) =>
    expect(readSpectra(frequenciesHz)).rejects.toThrow(message),
  );
});

it.each([
  [0.5, 0.25],
  [2, 0.5],
])("hears speakers at %d m through the responses measured there", async (distance, farOverNear) => {
  const azimuths = range(12).map((step) => 30 * step);
  const bytes = await sofaFixture({
    SourcePosition: points(
      "spherical",
      [0.5, 2].flatMap((radius) => azimuths.map((azimuth) => [azimuth, 0, radius])),
    ),
    "Data.IR": table([24, 2, 64], (source, ear, tap) => {
      const isFarEar = source % 6 !== 0 && ear === (source % 12 < 6 ? 1 : 0);
      return tap !== 16 ? 0 : isFarEar ? (source < 12 ? 0.25 : 0.5) : 1;
    }),
  });
  const speakers = [30, -30].map((azimuth) => ({ azimuth, distance }));
  const rig = { speakers, listeners: [{ head: "head.sofa" }] };
  const { plant } = await computeResponse(rig, [3000], { readFile: async () => bytes });
  const [[near], [far]] = plant[0];
  expect(Math.hypot(...far) / Math.hypot(...near)).toBeCloseTo(farOverNear, 2);
});
