import { expect, test } from "vitest";
import { MemoryLayout } from "../wasm.ts";
import { TILE_OUTPUTS } from "./convolver-kernels.ts";
import { fftCostPerFrame, planPartitions, workingBlocks } from "./partition-plan.ts";
import { Tail } from "./tail.ts";

test("a tail does each step once a period, in time, and no block gets more than its share plus one FFT", () => {
  const shape = { inputs: 4, outputs: 6, tapCount: 200_000 };
  const tails = planPartitions(shape).stages.slice(1);
  expect(tails.length).toBeGreaterThan(1);
  for (const plan of tails) {
    const { size, partitions } = plan;
    const fftCost = size * fftCostPerFrame(size);
    const costs = new Array(size / 128).fill(0);
    let block = 0;
    const meter = {
      size,
      plan,
      sumFloats: 0,
      advance() {},
      transformInput: () => (costs[block] += fftCost),
      transformOutput: () => (costs[block] += fftCost),
      accumulate: (_sums, _filters, _tile, _firstBin, bins) =>
        (costs[block] += bins * partitions * 4 * TILE_OUTPUTS),
    };
    const tail = new Tail(meter, shape, 128, new MemoryLayout());
    for (; block < costs.length; block++) {
      tail.beginBlock(block * 128);
      tail.work(0, 0);
    }
    const inTime = costs.slice(0, workingBlocks(plan, 128));
    const total = inTime.reduce((sum, cost) => sum + cost);
    expect(total).toBeCloseTo(10 * fftCost + 24 * partitions * size, 3);
    expect(Math.max(...costs)).toBeLessThanOrEqual(total / inTime.length + fftCost);
  }
});
