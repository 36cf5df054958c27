import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Designer } from "../design/designer.ts";
import { loadRig } from "../load/load-rig.ts";
import { analyzeLoaded, analyzeRig } from "./analyze.ts";
import { placeSpeakers } from "./place/place.ts";
import { htmlReport } from "./report/html.ts";
import { reportSections } from "./report/report.ts";
import { createCupDrives } from "./scores/cup-drives.ts";
import { itdMicroseconds } from "./scores/cup-errors.ts";

const loaded = await loadRig("rise-5");
const analysis = analyzeLoaded(loaded, loaded);

describe("the analysis of headphones", () => {
  it("finds five drivers nearly exact in the bass, and failing near the thesis's 5 kHz", () => {
    expect(analysis).toMatchObject({ kind: "headphones", isDesignCup: true });
    expect(analysis.leastSquaresError[2]).toBeLessThan(0.1);
    expect(analysis.controlledHz).toBeGreaterThan(3500);
    expect(analysis.controlledHz).toBeLessThan(6000);
    expect(analysis.worstItdError.percent).toBeLessThan(2);
  });

  it("gives a source at the left a sphere's ITD, and one in the median plane none", () => {
    const [horizontal, median] = analysis.planes;
    // Between Woodworth's ray limit, (π/2 + 1)a/c, and the low-frequency limit, 3a/c.
    expect(horizontal.itdMicroseconds[9]).toBeGreaterThan((2.57e6 * 0.0875) / 343);
    expect(horizontal.itdMicroseconds[9]).toBeLessThan((3e6 * 0.0875) / 343);
    expect(Math.max(...median.itdMicroseconds.map(Math.abs), ...median.ildErrorDb.flat())).toBeLessThan(1e-3);
  });

  it("scores on the playback cup: twice the pressure is 6 dB off, with the same ILD", () => {
    const plant = loaded.headphones.plant.map((matrix) => matrix.map((value) => 2 * value));
    const loud = analyzeLoaded(loaded, { ...loaded, headphones: { ...loaded.headphones, plant } });
    expect(loud).toMatchObject({ isDesignCup: false, controlledHz: 0 });
    expect(loud.canalErrorDb[2]).toBeCloseTo(6.02, 0);
    expect(loud.leastSquaresError[2]).toBeCloseTo(1, 1);
    expect(loud.ildErrorDb[30]).toBeCloseTo(analysis.ildErrorDb[30], 6);
  });

  it("says when the playback rig has another earless head", async () => {
    const { warnings } = analyzeLoaded(loaded, await loadRig({ headphones: { drivers: 5 } }));
    expect(warnings).toEqual([expect.stringMatching(/earlessHead/)]);
  });

  it("reads the same drives whatever the routing, seat and sample rate", async () => {
    const routing = [{ channel: 12, trimDb: -4 }, { invert: true }, { delayMs: 0.33 }];
    const listeners = [{ position: [1, 2, 0], yaw: 40 }];
    const wired = await loadRig({
      sampleRate: 44_100,
      headphones: { ...loaded.rig.headphones, routing },
      listeners,
    });
    const [plain, undone] = [loaded, wired].map((one) =>
      createCupDrives(
        new Designer(one),
        one.rig,
        [750, 3000],
      )([0.6, 0.64, 0.48]).flatMap(({ data }) => [...data]),
    );
    const missed = Math.hypot(...plain.map((value, at) => value - undone[at]));
    expect(missed / Math.hypot(...plain)).toBeLessThan(0.02);
  });

  it("says that no ear is in the cup, and draws every plot", () => {
    const html = htmlReport("Cup", reportSections(analysis));
    expect(html).toContain("no ear in the cup");
    expect(html.match(/median plane<\/t/g).length).toBeGreaterThanOrEqual(2);
    expect(html).not.toMatch(/NaN|undefined|Infinity/);
  });

  it("refuses a playback rig that cannot play the filters, and placement", async () => {
    await expect(analyzeRig("rise-5", { playback: "rise-9" })).rejects.toThrow(/5 drivers a side.*9 drivers/);
    await expect(analyzeRig("rise-5", { playback: "kemar" })).rejects.toThrow(/another headphone rig/);
    await expect(analyzeRig("desktop", { playback: "rise-5" })).rejects.toThrow(/for speakers.*headphones/);
    await expect(placeSpeakers("rise-5", { choose: 2, bands: [[100, 1000]] })).rejects.toThrow(
      /has headphones/,
    );
  });
});

it("recovers any pure delay as the ITD, though its phase wraps", () => {
  const frequenciesHz = [5, 250, 500, 750, 1000, 1250];
  const delayed = (microseconds) =>
    Float64Array.from(
      frequenciesHz.flatMap((hz) =>
        [Math.cos, Math.sin].map((part) => part(-2e-6 * Math.PI * hz * microseconds)),
      ),
    );
  fc.assert(
    fc.property(fc.integer({ min: -1500, max: 1500 }), (lead) => {
      expect(itdMicroseconds(delayed(3000), delayed(3000 + lead), frequenciesHz)).toBeCloseTo(lead, 6);
    }),
    { seed: 1 },
  );
});
