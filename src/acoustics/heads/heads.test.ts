import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { headPath, rawPlant, readHead } from "../../../test-support/raw-heads.ts";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { responseOf } from "../../analysis/response.ts";
import { fromSpherical } from "../../geometry/vector.ts";
import { loadKemar } from "../../load/bundled-heads.ts";
import { loadRig } from "../../load/load-rig.ts";
import { fftGrid, listGrid } from "../../math/frequency-grid.ts";
import { gainToDb } from "../../math/scalar.ts";
import { coverageWarnings } from "./coverage.ts";
import { MeasuredHead } from "./measured-head.ts";
import { createSphereHead } from "./sphere-head.ts";

function hear(create, grid, source) {
  const spectra = [0, 1].map(() => new Float64Array(2 * grid.frequenciesHz.length));
  const arrivals = create({ grid, speedOfSound: 343 }).respond(source, spectra);
  return { spectra, arrivals };
}
const measured = (set) => (medium) => new MeasuredHead(set, medium);
const sphere = (medium) => createSphereHead({ radius: 0.09, earAzimuth: 90 }, medium);
/** The right ear over the left, as [re, im]. */
function interaural([left, right], bin) {
  const [a, b, c, d] = [right[2 * bin], right[2 * bin + 1], left[2 * bin], left[2 * bin + 1]];
  return [(a * c + b * d) / (c * c + d * d), (b * c - a * d) / (c * c + d * d)];
}
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

describe("modelled heads", () => {
  it("gives e^(−jkr)/r in free field", async () => {
    const rig = {
      speakers: [{ position: [0, 2, 0] }],
      listeners: [{ head: "free-field" }],
      speedOfSound: 340,
    };
    const [[left], [right]] = responseOf(await loadRig(rig), [700]).plant[0];
    const k = (2 * Math.PI * 700) / 340;
    expect(apart(left, [Math.cos(k * 1.91) / 1.91, -Math.sin(k * 1.91) / 1.91])).toBeLessThan(1e-12);
    expect(apart(right, [Math.cos(k * 2.09) / 2.09, -Math.sin(k * 2.09) / 2.09])).toBeLessThan(1e-12);
  });

  it("has a sphere's limits: the static solution near by, and pressure doubling at high frequency", () => {
    // Facing a source at r = a/t, the series at 0 Hz sums to (2/(1 − t) + ln(1 − t)/t) / r.
    const [near] = hear(sphere, listGrid([0]), [0, 0.12, 0]).spectra;
    expect(Math.hypot(...near) * 0.12).toBeCloseTo(2 / 0.25 + Math.log(0.25) / 0.75, 2);
    const [far] = hear(sphere, listGrid([90_000]), [0, 20.09, 0]).spectra;
    expect(Math.hypot(...far) * 20).toBeCloseTo(2, 2);
  });

  it.skipIf(!hasSharedData)("matches an independent solution for the sphere", async () => {
    const [{ rig, frequencies, plant }] = JSON.parse(
      readFileSync(sharedPath("reference/spheres.json"), "utf8"),
    );
    const ours = responseOf(await loadRig(rig), frequencies).plant.flat(2);
    for (const [index, value] of plant.flat(2).entries())
      expect(apart(ours[index], value)).toBeLessThan(0.002);
  });
});

describe("measured heads", () => {
  it("returns the measurement at a measured place", async () => {
    const kemar = await loadKemar();
    const { spectra } = hear(measured(kemar), fftGrid(1024, 44_100), fromSpherical(30, 0, 1.4));
    const raw = rawPlant(kemar, [30], 1024);
    for (const bin of [5, 50, 200, 400]) {
      expect(apart(interaural(spectra, bin), interaural([raw.path(0, 0), raw.path(1, 0)], bin))).toBeLessThan(
        1e-5,
      );
    }
  });

  it.each([16_000, 48_000, 96_000, 192_000])("keeps gain and interaural delay at %i Hz", async (rate) => {
    const create = measured(await loadKemar());
    const grid = fftGrid(2048, rate);
    const bin = Math.round(1000 / grid.stepHz);
    const { spectra } = hear(create, grid, fromSpherical(47, 3, 2));
    const direct = hear(create, listGrid([grid.frequenciesHz[bin]]), fromSpherical(47, 3, 2)).spectra;
    for (const ear of [0, 1]) {
      expect(apart(spectra[ear].subarray(2 * bin), direct[ear])).toBeLessThan(1e-8);
      expect(spectra[ear].subarray(2 * Math.ceil(22_050 / grid.stepHz)).every((value) => value === 0)).toBe(
        true,
      );
    }
  });

  it("honours distance, and puts +90° on the left", async () => {
    const create = measured(await loadKemar());
    const [near, far] = [2, 4].map((metres) => hear(create, listGrid([500]), fromSpherical(90, 0, metres)));
    expect(far.arrivals[0] - near.arrivals[0]).toBeCloseTo(2 / 343, 6);
    expect(gainToDb(Math.hypot(...near.spectra[0]) / Math.hypot(...far.spectra[0]))).toBeCloseTo(6.2, 0);
    expect(near.arrivals[1] - near.arrivals[0]).toBeGreaterThan(0.0006);
  });

  it("changes continuously with direction", async () => {
    const head = new MeasuredHead(await loadKemar(), { grid: listGrid([2000]), speedOfSound: 343 });
    const angle = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
    const check = (azimuth, elevation) => {
      const [a, b] = [0, 0.01].map((step) =>
        hear(() => head, listGrid([2000]), fromSpherical(azimuth + step, elevation + step, 1)),
      );
      expect(apart(a.spectra[0], b.spectra[0])).toBeLessThan(0.02);
    };
    fc.assert(fc.property(angle(180), angle(75), check), { seed: 2, numRuns: 1000 });
  });
});

describe.skipIf(!hasSharedData)("measured heads, against other measurements", () => {
  it("predicts directions that were left out", async () => {
    const full = await readHead("sofa-variants/thk_ku100_CIRC360_NF150");
    const everyTenth = (values, width) => values.filter((_, index) => Math.floor(index / width) % 10 === 0);
    const sparse = {
      ...full,
      positions: everyTenth(full.positions, 3),
      responses: everyTenth(full.responses, 2 * full.tapCount),
    };
    for (const azimuth of [5, 25, 45, -35]) {
      const { spectra } = hear(measured(sparse), fftGrid(256, 48_000), fromSpherical(azimuth, 0, 1.5));
      const raw = rawPlant(full, [azimuth], 256);
      for (const bin of [3, 8, 16]) {
        const truth = interaural([raw.path(0, 0), raw.path(1, 0)], bin);
        // Against the louder ear, since the other has deep notches.
        expect(apart(interaural(spectra, bin), truth) / Math.max(1, Math.hypot(...truth))).toBeLessThan(0.08);
      }
    }
  });

  it("comes closer to a near measurement than the far one is", async () => {
    const [far, near] = await Promise.all(
      ["150", "025"].map((cm) => readHead(`sofa-variants/thk_ku100_CIRC360_NF${cm}`)),
    );
    const { spectra } = hear(measured(far), fftGrid(256, 48_000), fromSpherical(30, 0, 0.25));
    const [farRaw, nearRaw] = [far, near]
      .map((set) => rawPlant(set, [30], 256))
      .map((raw) => [raw.path(0, 0), raw.path(1, 0)]);
    const error = (ears) =>
      [2, 4, 6, 8, 12, 16].reduce(
        (sum, bin) => sum + apart(interaural(ears, bin), interaural(nearRaw, bin)),
        0,
      );
    expect(error(spectra)).toBeLessThan(0.7 * error(farRaw));
  });

  it.each([
    ["sofa-variants/sonicom_d_duplicate_poles", 90, false],
    ["sofa-variants/thk_ku100_CIRC360_NF075", 40, true],
    ["sofa-variants/cipic_003_itdInDelayField", 0, false],
    ["ari_nh12", -70, true],
  ])(
    "is finite everywhere for %s, and says when a speaker is outside it",
    async (name, elevation, outside) => {
      const loaded = await loadRig({
        speakers: [{ azimuth: 30, elevation }],
        listeners: [{ head: headPath(name) }],
      });
      expect(/speakers\[0\] lies outside/.test(coverageWarnings(loaded).join())).toBe(outside);
      const grid = listGrid([0, 1000, 15_000]);
      const head = new MeasuredHead(loaded.heads[0], { grid, speedOfSound: 343 });
      for (let step = 0; step <= 180; step += 5) {
        const { spectra } = hear(() => head, grid, fromSpherical(17 * step, step - 90, 0.1 + step / 60));
        expect(Math.hypot(...spectra[0], ...spectra[1])).toBeGreaterThan(0);
      }
    },
  );
});
