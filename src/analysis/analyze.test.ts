import { describe, expect, it } from "vitest";
import { parseRig } from "../rig/parse-rig.ts";
import { designFilters } from "../runtime/design-filters.ts";
import { analyzeRig } from "./analyze.ts";
import { reportSections } from "./report/report.ts";

const pair = (azimuth, head = "free-field", more = {}) => ({
  speakers: [{ azimuth }, { azimuth: -azimuth }],
  listeners: [{ head }],
  ...more,
});
const toDb = (gain) => 20 * Math.log10(gain);

/** Separation at two bare points, summed tap by tap, with none of the analyser's code. */
function directSeparationDb(filters, speakers, left) {
  const figures = [];
  for (let hz = 305; hz < 4000; hz += 10) {
    const level = (input, ear) => {
      let [re, im] = [0, 0];
      speakers.forEach(({ position: [x, y] }, output) => {
        const metres = Math.hypot(x, y - left - (ear === 0 ? 0.09 : -0.09));
        filters.taps[2 * input + output].forEach((tap, at) => {
          const phase = 2 * Math.PI * hz * (at / filters.sampleRate + metres / 343);
          re += (tap * Math.cos(phase)) / metres;
          im -= (tap * Math.sin(phase)) / metres;
        });
      });
      return toDb(Math.hypot(re, im));
    };
    figures.push((level(0, 0) - level(0, 1) + level(1, 1) - level(1, 0)) / 2);
  }
  return figures.reduce((a, b) => a + b) / figures.length;
}

describe("analyzeRig", () => {
  it("matches the closed forms for a pair in free field", async () => {
    const { bands, condition, frequenciesHz } = await analyzeRig(pair(30));
    const [near, far] = [-0.09, 0.09].map((side) => Math.hypot(1.4 * Math.cos(Math.PI / 6), 0.7 + side));
    expect(bands[0].plainSeparationDb).toBeCloseTo(toDb(far / near), 6);
    // The singular values of [[1, c], [c, 1]] are |1 ± c|.
    const stepHz = 48_000 / 4096;
    frequenciesHz.forEach((hz, at) => {
      const phase = (2 * Math.PI * Math.round(hz / stepHz) * stepHz * (far - near)) / 343;
      const ratio = near / far;
      const [sum, difference] = [1, -1].map((sign) => 1 + ratio ** 2 + 2 * sign * ratio * Math.cos(phase));
      expect(toDb(condition.curve[at])).toBeCloseTo(Math.abs(toDb(sum / difference)) / 2, 4);
    });
  });

  it("puts the edge of the sweet spot where a direct sum gives 10 dB", async () => {
    const rig = pair(15, "free-field", { design: { profile: "exact", taps: 512 } });
    const [{ width, depth, map }] = (await analyzeRig(rig)).sweetSpot.listeners;
    const direct = async (left) => directSeparationDb(await designFilters(rig), parseRig(rig).speakers, left);
    expect(Math.abs((await direct(width.metres / 2)) - 10)).toBeLessThan(0.3);
    expect(depth.metres).toBeGreaterThan(3 * width.metres);
    const row = map.ys.findIndex((left) => left > 0.015);
    expect(Math.abs(map.values[row][map.xs.indexOf(0)] - (await direct(map.ys[row])))).toBeLessThan(0.3);
  });

  it("finds the sweet spot where the design put it, when the listener sits elsewhere", async () => {
    const playback = pair(30, "free-field", { listeners: [{ head: "free-field", position: [0, -0.06, 0] }] });
    const { sweetSpot, advice } = await analyzeRig(pair(30), { playback });
    const [{ map, width }] = sweetSpot.listeners;
    const across = map.values.map((row) => row[map.xs.indexOf(0)]);
    expect(Math.abs(map.ys[across.indexOf(Math.max(...across))])).toBeLessThan(0.01);
    expect(width.metres).toBe(0);
    expect(advice[0]).toMatch(/too little.*where they really are/);
  });

  it("says who listened, and when that flatters the design", async () => {
    const own = await analyzeRig(pair(30, "kemar"), { playback: "kemar" });
    expect(own).toMatchObject({ version: 1, isDesignHead: true, listeningHead: "MIT KEMAR" });
    expect(reportSections(own)[1].paragraphs.join()).toMatch(/Nobody hears/);
    expect(Math.abs(Math.max(...own.boostCurveDb) - own.boostDb)).toBeLessThan(1);

    const other = await analyzeRig(pair(30), { playback: pair(30, { model: "free-field", radius: 0.08 }) });
    expect(other.isDesignHead).toBe(false);
    expect(other.listeningHead).toMatch(/radius 80 mm/);
  });

  it("wants a shared programme at every ear of its side", async () => {
    const rig = { ...parseRig("two-listeners"), programme: "shared", design: { profile: "exact" } };
    const { ears, sweetSpot } = await analyzeRig(rig);
    expect(ears.map(({ bands }) => bands[1].separationDb > 20)).toEqual([true, true, true, true]);
    expect(sweetSpot.listeners[0].width.metres).toBeCloseTo(sweetSpot.listeners[1].width.metres, 2);
  });

  it("has no condition number where only a subwoofer plays", async () => {
    const speakers = [30, -30].map((azimuth) => ({ azimuth, band: [150, 20_000] }));
    const rig = pair(30, "free-field", { speakers: [...speakers, { azimuth: 0, band: [20, 150] }] });
    const [banded, alone] = [await analyzeRig(rig), await analyzeRig(pair(30))];
    const at = banded.frequenciesHz.indexOf(800);
    expect(banded.condition.curve[0]).toBeNull();
    expect(banded.condition.curve[at]).toBeCloseTo(alone.condition.curve[at], 9);
  });

  it.each([
    ["one speaker", { speakers: [{ azimuth: 0 }] }],
    ["a singular pair", { speakers: [{ azimuth: 0 }, { azimuth: 180 }] }],
    ["speakers within reach", { speakers: [40, -40].map((azimuth) => ({ azimuth, distance: 0.2 })) }],
    ["silent bands", { speakers: [30, -30].map((azimuth) => ({ azimuth, band: [5000, 6000] })) }],
    ["a low rate", { sampleRate: 16_000 }],
  ])("reports only numbers for %s", async (_, more) => {
    const analysis = await analyzeRig(pair(30, "free-field", more));
    expect(JSON.parse(JSON.stringify(analysis)).ears).toEqual(analysis.ears);
    const shown = reportSections(analysis).map(({ plots = [], ...text }) => [
      text,
      plots.map((plot) => plot(400)),
    ]);
    expect(JSON.stringify(shown)).not.toMatch(/NaN|Infinity|undefined/);
  });

  it("refuses a playback rig of another shape", async () => {
    await expect(analyzeRig("desktop", { playback: "quad" })).rejects.toThrow(/speakers is 2.*but 4/);
  });
});
