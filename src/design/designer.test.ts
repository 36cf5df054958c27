import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analyzeRig } from "../analysis/analyze.ts";
import { responseOf } from "../analysis/response.ts";
import { loadRig } from "../load/load-rig.ts";
import { listGrid } from "../math/frequency-grid.ts";
import { gainToDb } from "../math/scalar.ts";
import { createSpectrumSampler } from "../math/spectrum-sampler.ts";
import { presetNames, speakerPair } from "../rig/presets.ts";
import { Renderer } from "../runtime/renderer.ts";
import { Designer } from "./designer.ts";
import { peakGain } from "./fir.ts";

const designerOf = async (rig, options?) => new Designer(await loadRig(rig, options));
const pair = (azimuth, more = {}) => ({ speakers: [{ azimuth }, { azimuth: -azimuth }], ...more });
const at = (frequencyHz, taps, rate = 48_000) =>
  createSpectrumSampler(listGrid([frequencyHz]), rate, taps.length)(taps);
const energy = (taps) => taps.reduce((sum, tap) => sum + tap * tap, 0);
const seat = { position: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 };

describe("Designer", () => {
  it("matches the closed form for a symmetric free-field pair", async () => {
    const rig = pair(30, {
      listeners: [{ head: "free-field" }],
      design: { profile: "exact", beta: 0.05, taps: 8192 },
    });
    const { taps } = (await designerOf(rig)).design();
    for (const frequencyHz of [200, 1000, 1900, 5000]) {
      // The sum and difference modes d ± x invert separately, each with gain |σ| / (|σ|² + β).
      const [direct, cross] = responseOf(await loadRig(rig), [frequencyHz]).plant[0][0];
      const scale = Math.sqrt(2 / (Math.hypot(...direct) ** 2 + Math.hypot(...cross) ** 2));
      const [own, other] = [at(frequencyHz, taps[0]), at(frequencyHz, taps[1])];
      const [sum, difference] = [1, -1].map((sign) => {
        const sigma = scale * Math.hypot(direct[0] + sign * cross[0], direct[1] + sign * cross[1]);
        return Math.hypot(own[0] + sign * other[0], own[1] + sign * other[1]) / (sigma / (sigma ** 2 + 0.05));
      });
      expect(sum / difference).toBeCloseTo(1, 2);
    }
  });

  it.each([16_000, 22_050, 44_100, 48_000, 96_000, 192_000])(
    "works at %i Hz, within 5 ms",
    async (sampleRate) => {
      const designer = await designerOf("stereo", { sampleRate });
      expect(new Renderer(designer).latencyFrames / sampleRate).toBeLessThanOrEqual(0.005);
      const reference = (await designerOf("stereo")).design();
      for (const path of [0, 1]) {
        const level = gainToDb(Math.hypot(...at(1000, designer.design().taps[path], sampleRate)));
        expect(Math.abs(level - gainToDb(Math.hypot(...at(1000, reference.taps[path]))))).toBeLessThan(0.3);
      }
    },
  );

  it.each(presetNames)("leaves headroom for a full-scale tone with the preset %s", async (name) => {
    const designer = await designerOf(name);
    expect(designer.warnings).toEqual([]);
    expect(peakGain(designer.design())).toBeLessThanOrEqual(1);
  });

  it.each(["robust", "exact"])("bounds the boost in the %s profile", async (profile) => {
    for (const maxGainDb of [0, 6, 12]) {
      const { boostDb } = await designerOf(pair(3, { design: { profile, maxGainDb, beta: 0 } }));
      expect(boostDb).toBeLessThan(maxGainDb + 0.1);
      expect(boostDb).toBeGreaterThan(maxGainDb - 1);
    }
  });

  it("works from a tape measure alone: 28 cm apart, 50 cm away", async () => {
    const rig = speakerPair({ spacing: 0.28, distance: 0.5 });
    const { bands } = await analyzeRig(rig, { playback: { ...rig, listeners: [{ head: "sphere" }] } });
    expect(bands[0].separationDb - bands[0].plainSeparationDb).toBeGreaterThan(9);
  });

  it("leaves the listeners alone when a pair is spread into a rig", () => {
    const listeners = [{ head: "sphere" }];
    expect({ listeners, ...speakerPair({ spacing: 0.28, distance: 0.5 }) }.listeners).toBe(listeners);
  });

  it("lines up speakers at different distances", async () => {
    const speakers = [
      { azimuth: 30, distance: 1 },
      { azimuth: -30, distance: 3.5 },
    ];
    const { bands } = await analyzeRig({ speakers });
    expect(bands[0].separationDb).toBeGreaterThan(25);
  });

  it("follows the speakers' places, not their order", async () => {
    const usual = (await designerOf(pair(30))).design().taps;
    const swapped = (await designerOf(pair(-30))).design().taps;
    expect(energy(usual[0].map((tap, index) => tap - swapped[1][index]))).toBeLessThan(1e-10);
  });

  it("bypasses at the same delay and loudness, with no cross paths", async () => {
    const designer = await designerOf("stereo");
    const [plain, filtered] = [designer.bypass().taps, designer.design().taps];
    expect(plain[0].indexOf(Math.max(...plain[0]))).toBe(designer.delayFrames);
    expect(filtered[0].indexOf(Math.max(...filtered[0]))).toBe(designer.delayFrames);
    expect(energy(plain[1])).toBeLessThan(1e-20);
    expect(Math.abs(10 * Math.log10(energy(plain[0]) / energy(filtered[0])))).toBeLessThan(3);
  });

  it("gives finite, bounded filters for any layout, head and pose", async () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const speaker = fc.record({
      azimuth: between(-180, 180),
      elevation: between(-90, 90),
      distance: between(0.15, 4),
    });
    const pose = fc.record({
      position: fc.tuple(between(-2, 2), between(-2, 2), between(-1, 1)),
      yaw: between(-180, 180),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(speaker, {
          minLength: 1,
          maxLength: 6,
          selector: ({ distance }) => Math.round(distance * 20),
        }),
        fc.constantFrom("kemar", "sphere", "free-field"),
        fc.constantFrom("robust", "exact"),
        pose,
        async (speakers, head, profile, moved) => {
          const designer = await designerOf({
            speakers,
            listeners: [{ head }],
            design: { profile, maxGainDb: 12 },
          });
          const filters = designer.design([{ ...seat, ...moved }]);
          expect(gainToDb(peakGain(filters) / peakGain(designer.design()))).toBeLessThan(3.2);
        },
      ),
      { seed: 1, numRuns: 30, endOnFailure: true },
    );
  });

  it("stays finite for a pose that is absurdly far away", async () => {
    const { taps } = (await designerOf("stereo")).design([{ ...seat, position: [1e300, 0, 0] }]);
    expect(taps.every((path) => path.every(Number.isFinite))).toBe(true);
  });
});
