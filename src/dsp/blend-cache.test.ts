import fc from "fast-check";
import { expect, it } from "vitest";
import { seededNoise } from "../../test-support/random.ts";
import { BlendCache } from "./blend-cache.ts";

it("blends as a plain sum does, however much has been evicted", () => {
  const cache = new BlendCache(11, 0, (key) => seededNoise(11, key));
  const term = fc.record({ key: fc.nat(60), weight: fc.double({ min: -1, max: 1, noNaN: true }) });
  const check = (terms) => {
    for (const [at, value] of cache.blend(terms).entries()) {
      expect(value).toBeCloseTo(
        terms.reduce((sum, { key, weight }) => sum + weight * seededNoise(11, key)[at], 0),
        5,
      );
    }
  };
  fc.assert(fc.property(fc.array(term, { minLength: 1, maxLength: 16 }), check), { seed: 8 });
});
