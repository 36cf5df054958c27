import { expect, test } from "vitest";
import { toInterauralPolar } from "../../src/analysis.ts";
import { noiseBurst, planTrials } from "./stimuli.ts";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const power = (samples) => mean(samples.map((sample) => sample ** 2));

test("a seed fixes the trials, which are shared equally and mixed", () => {
  const trials = planTrials(3, 500, 0);
  expect(planTrials(3, 500, 0)).toEqual(trials);
  expect(planTrials(3, 500, 1)).not.toEqual(trials);
  for (const condition of [0, 1, 2])
    expect(trials.filter((one) => one.condition === condition)).toHaveLength(500);
  const repeats = trials.slice(1).map(({ condition }, at) => Number(condition === trials[at].condition));
  expect(mean(repeats)).toBeCloseTo(1 / 3, 1);
});

test("targets cover the sphere from polar −30° to 210° evenly, and levels rove by ±5 dB", () => {
  const trials = planTrials(6, 500, 7);
  const angles = trials.map(({ target }) => toInterauralPolar(target));
  // Half of a sphere lies within 30° of a great circle.
  const central = angles.filter(({ lateral }) => Math.abs(lateral) <= 30).map(({ polar }) => polar);
  expect(central.length / trials.length).toBeCloseTo(0.5, 1);
  expect(Math.min(...central)).toBeCloseTo(-30, 0);
  expect(Math.max(...central)).toBeCloseTo(210, 0);
  const roves = trials.map(({ roveDb }) => roveDb);
  expect([Math.min(...roves), Math.max(...roves)]).toEqual([-5, 5]);
});

test("a burst is half a second of Gaussian noise at its level, with 10 ms ramps", () => {
  const burst = noiseBurst(3, -40, 48_000);
  expect(burst).toHaveLength(24_000);
  const steady = burst.slice(480, -480);
  expect(10 * Math.log10(power(steady))).toBeCloseTo(-40, 0);
  expect(power(steady.map((sample) => sample ** 2)) / power(steady) ** 2).toBeCloseTo(3, 0);
  for (const end of [burst.slice(0, 48), burst.slice(-48)])
    expect(power(end)).toBeLessThan(power(steady) / 1000);
});
