import fc from "fast-check";
import { expect, it } from "vitest";
import { realFft } from "../math/fft.ts";
import { planSweeps, sweepSignals } from "../measure.ts";

const QUICK = { sampleRate: 16_000, sweepSeconds: 0.3, responseSeconds: 0.05 };
const peakOf = (samples) => samples.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);

it("plays one driver at a time, never above the level, and starts and stops without a step", () => {
  const settings = fc.record({
    levelDb: fc.integer({ min: -60, max: 0 }),
    lowHz: fc.integer({ min: 5, max: 500 }),
    highHz: fc.integer({ min: 2000, max: 7200 }),
  });
  fc.assert(
    fc.property(settings, fc.integer({ min: -20, max: 20 }), (options, trimDb) => {
      const speakers = [
        { azimuth: 30, trimDb },
        { azimuth: -30, delayMs: 100 },
      ];
      const signals = sweepSignals(planSweeps({ ...QUICK, ...options, drivers: 2, rig: { speakers } }));
      expect(Math.max(...signals.map(peakOf)) / 10 ** (options.levelDb / 20)).toBeCloseTo(1, 3);
      expect(signals[0].some((value, frame) => value !== 0 && signals[1][frame] !== 0)).toBe(false);
      for (const signal of signals) {
        const edges = signal.filter((_, frame) => signal[frame - 1] === 0 || signal[frame + 1] === 0);
        expect(peakOf(edges)).toBeLessThan(1e-3 * peakOf(signal));
      }
    }),
    { seed: 9, numRuns: 6 },
  );
});

it("keeps the bass from a tweeter", () => {
  const speakers = [{ azimuth: 30 }, { azimuth: -30 }, { azimuth: 5, band: [2000, 20_000] }];
  const plan = planSweeps({ ...QUICK, drivers: 3, rig: { speakers } });
  const spectrum = realFft(sweepSignals(plan)[2], 65_536);
  const below1kHz = spectrum.subarray(0, (2 * 65_536) / 16);
  expect(peakOf(below1kHz)).toBeLessThan(1e-3 * peakOf(spectrum));
  expect(plan.sweeps.map(({ driver }) => driver)).toEqual([0, 0, 1, 2, 0]);
});

it("sends a cup's sweeps to that cup's channels", () => {
  const rig = { headphones: { drivers: 5, routing: [{ channel: 3 }] } };
  expect(planSweeps({ ...QUICK, drivers: 5, rig }).channels).toEqual([2, 3, 4, 5, 6]);
  expect(planSweeps({ ...QUICK, drivers: 5, rig, cup: "right" }).channels).toEqual([7, 8, 9, 10, 11]);
});

it.each([
  [{ drivers: 0 }, /number of drivers is 0/],
  [{ drivers: 1.5 }, /whole numbers/],
  [{ levelDb: 3 }, /-80 to 0 dB/],
  [{ sweepSeconds: Number.NaN }, /length is NaN/],
  [{ highHz: 8000 }, /2000 to 7200 Hz/],
  [{ drivers: 3, rig: "desktop" }, /has 2 drivers/],
  [{ cup: "left" }, /Leave out the cup/],
])("refuses %j", (options, message) => {
  expect(() => planSweeps({ ...QUICK, drivers: 2, ...options })).toThrow(message);
});

it("refuses to hold more than the limit in memory", () => {
  expect(() => sweepSignals(planSweeps({ sampleRate: 48_000, drivers: 90 }))).toThrow(/earfield sweep/);
});
