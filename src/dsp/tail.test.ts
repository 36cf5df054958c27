import { expect, test } from "vitest";
import { fftCostPerFrame, planPartitions } from "./partition-plan.ts";
import { Tail } from "./tail.ts";
import { MemoryLayout } from "./wasm.ts";

test("a tail does each step once a period, and no block gets more than its share plus one FFT", () => {
  const shape = { inputs: 4, outputs: 6, tapCount: 200_000 };
  for (const { size, partitions } of planPartitions(shape).stages.slice(1)) {
    const fftCost = size * fftCostPerFrame(size);
    const costs = new Array(size / 128).fill(0);
    let block = 0;
    const meter = {
      size,
      partitions,
      advance() {},
      transformInput: () => (costs[block] += fftCost),
      transformOutput: () => (costs[block] += fftCost),
      accumulate: (_sum, _filters, _output, _firstBin, bins) => (costs[block] += bins * partitions * 4),
    };
    const tail = new Tail(meter, shape, 128, new MemoryLayout());
    for (; block < costs.length; block++) {
      tail.beginBlock(block * 128);
      tail.work(0, 0);
    }
    const total = costs.reduce((sum, cost) => sum + cost);
    expect(total).toBeCloseTo(10 * fftCost + 24 * partitions * size, 3);
    expect(Math.max(...costs)).toBeLessThanOrEqual(total / costs.length + fftCost);
  }
});
