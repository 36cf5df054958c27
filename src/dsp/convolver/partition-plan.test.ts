import fc from "fast-check";
import { expect, test } from "vitest";
import { planPartitions, workingBlocks } from "./partition-plan.ts";

test("stages cover every tap once, and each tail works in a whole number of blocks within its period", () => {
  const anyShape = fc.record({
    inputs: fc.integer({ min: 1, max: 4 }),
    outputs: fc.integer({ min: 1, max: 32 }),
    tapCount: fc.integer({ min: 1, max: 2 ** 18 }),
    swapsOften: fc.boolean(),
  });
  fc.assert(
    fc.property(anyShape, fc.constantFrom(1, 128, 441, 8192), (shape, blockSize) => {
      const [head, ...tails] = planPartitions(shape, blockSize).stages;
      let covered = head.partitions * head.size;
      for (const tail of tails) {
        expect(tail.firstTap).toBe(covered);
        expect(tail.partitions).toBeGreaterThan(0);
        const blocks = workingBlocks(tail, head.size);
        expect(Number.isInteger(blocks) && blocks >= 1 && blocks <= tail.size / head.size).toBe(true);
        covered += tail.partitions * tail.size;
      }
      expect(covered).toBeGreaterThanOrEqual(shape.tapCount);
      expect(covered - (tails.at(-1) ?? head).size).toBeLessThan(shape.tapCount);
    }),
    { seed: 1, numRuns: 100 },
  );
});
