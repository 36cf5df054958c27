import { expect, test } from "vitest";
import { synthesisePlucks } from "./plucks.ts";

const energy = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0);

test.each([16_000, 48_000])("plucks go from ear to ear, below full scale, at %i Hz", (rate) => {
  const ears = synthesisePlucks(rate);
  const leftOverRightDb = (seconds) => {
    const [left, right] = ears.map((ear) => energy(ear.subarray(seconds * rate, (seconds + 0.25) * rate)));
    return 10 * Math.log10(left / right);
  };
  expect(leftOverRightDb(0)).toBeGreaterThan(6);
  expect(leftOverRightDb(2.4)).toBeLessThan(-6);
  expect(ears.every((ear) => ear.every((sample) => Math.abs(sample) < 0.7))).toBe(true);
});
