import fc from "fast-check";
import { expect, test } from "vitest";
import { energyOf, excerpt, indices, peakIndex, peakOf } from "./samples.ts";

test("energy and peak go by magnitude", () => {
  const samples = [1, -3, 3, 2];
  expect([energyOf(samples), peakOf(samples), peakIndex(samples)]).toEqual([23, 3, 1]);
  expect([energyOf([]), peakOf([]), peakIndex([])]).toEqual([0, 0, 0]);
});

test("an excerpt is silent wherever it lies outside the samples", () => {
  const samples = Float32Array.of(1, 2, 3, 4, 5);
  fc.assert(
    fc.property(fc.integer({ min: -12, max: 12 }), fc.nat(12), (first, length) => {
      expect([...excerpt(samples, first, length)]).toEqual(
        indices(length).map((at) => samples[first + at] ?? 0),
      );
    }),
    { seed: 1 },
  );
});
