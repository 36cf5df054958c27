import fc from "fast-check";
import { expect, test } from "vitest";
import { noiseFilters } from "../../../test-support/convolution.ts";
import { peakGain } from "../../design/fir.ts";
import { quickPeakGain } from "./quick-peak-gain.ts";

test("the quick peak is never over the true one, nor under it by more than Bernstein's inequality allows", () => {
  const count = (max) => fc.integer({ min: 1, max });
  fc.assert(
    fc.property(count(3), count(3), count(600), fc.boolean(), (inputs, outputs, tapCount, isSharp) => {
      const filters = noiseFilters(inputs, outputs, tapCount, tapCount);
      // The sharpest peak that a length allows, at a frequency that the quick transform passes over.
      if (isSharp) for (const taps of filters.taps) taps.fill(1);
      const ratio = quickPeakGain(filters) / peakGain(filters, 64);
      expect(ratio).toBeLessThan(1.001);
      expect(ratio).toBeGreaterThan(Math.cos(Math.PI / 8));
    }),
    { seed: 1, numRuns: 40 },
  );
});
