import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { conditionNumber } from "../../math/condition.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { computeResponse } from "../response.ts";
import { placeSpeakers } from "./place.ts";
import { canTryAll, searchAll, searchByExchange } from "./search.ts";

const line = (count, step, extra = {}) =>
  Array.from({ length: count }, (_, index) => ({
    position: [1, step * (index - (count - 1) / 2), 0],
    ...extra,
  }));
const listeners = [{ head: "free-field" }];

function randomProblem(candidates, choose, seed, clash = () => false) {
  const transfer = new TransferMatrix(2, candidates, 6);
  transfer.data.set(seededNoise(transfer.data.length, seed));
  return { transfer, choose, clash, onProgress() {} };
}

function byBruteForce({ transfer, choose, clash }) {
  const everyone = [...Array(transfer.columns).keys()];
  let best = { sum: Number.POSITIVE_INFINITY };
  for (let mask = 0; mask < 2 ** everyone.length; mask++) {
    const chosen = everyone.filter((index) => mask & (1 << index));
    if (chosen.length !== choose || chosen.some((a) => chosen.some((b) => a < b && clash(a, b)))) continue;
    let sum = 0;
    for (let bin = 0; bin < transfer.bins; bin++) {
      const entries = [0, 1].flatMap((ear) =>
        chosen.flatMap((index) => [...transfer.path(ear, index).subarray(2 * bin, 2 * bin + 2)]),
      );
      sum += conditionNumber(Float64Array.from(entries), 2, choose);
    }
    if (sum < best.sum) best = { sum, chosen };
  }
  return best.chosen;
}

describe("the searches", () => {
  it("find what brute force finds, with neighbours that clash and without", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 5, max: 9 }),
        fc.integer({ min: 2, max: 5 }),
        fc.nat(1000),
        fc.nat(1),
        (count, choose, seed, reach) => {
          const problem = randomProblem(count, choose, seed, (a, b) => Math.abs(a - b) <= reach);
          const best = byBruteForce(problem);
          expect(searchAll(problem)).toEqual(best);
          expect(searchByExchange(problem, 1e5)).toEqual(best);
        },
      ),
      { seed: 1, numRuns: 40 },
    );
  });

  it("choose 15 of 128 by exchange, and the same 15 each time", () => {
    const problem = randomProblem(128, 15, 1);
    expect(canTryAll(problem)).toBe(false);
    const chosen = searchByExchange(problem, 1e6);
    expect(new Set(chosen).size).toBe(15);
    expect(searchByExchange(problem, 1e6)).toEqual(chosen);
  });
});

describe("placeSpeakers", () => {
  it("puts a quarter of a wavelength between a speaker's paths to the two ears", async () => {
    // In free field κ is 1 there (Ward and Elko 1999): sin θ = c / (4 f · 0.18 m), so θ = 30° at 953 Hz.
    const speakers = [-50, -40, -30, -20, 20, 30, 40, 50].map((azimuth) => ({ azimuth, distance: 20 }));
    const placement = await placeSpeakers({ speakers, listeners }, { choose: 2, bands: [[953, 953]] });
    expect(placement.speakers).toEqual([2, 5]);
    expect(placement.bands[0].meanCondition).toBeCloseTo(1, 2);
  });

  it("scores its choice as the chosen rig's own response does", async () => {
    const speakers = line(9, 0.15);
    const { bands } = await placeSpeakers({ speakers }, { choose: 3, bands: [[0, 2000]] });
    const chosen = bands[0].speakers.map((index) => speakers[index]);
    const { plant } = await computeResponse({ speakers: chosen }, bands[0].frequenciesHz);
    plant.forEach((matrix, bin) => {
      expect(bands[0].conditionDb[bin]).toBeCloseTo(
        20 * Math.log10(conditionNumber(Float64Array.from(matrix.flat(2)), 2, 3)),
        6,
      );
    });
  });

  it("takes overlapping cabinets as candidates, but chooses none that overlap, even in different bands", async () => {
    const speakers = line(15, 0.06, { cabinet: { radius: 0.1 } });
    const { positions } = await placeSpeakers(
      { speakers, listeners },
      {
        choose: 2,
        bands: [
          [900, 900],
          [1500, 1500],
          [6000, 6000],
        ],
      },
    );
    expect(positions.length).toBeGreaterThan(2);
    for (let at = 1; at < positions.length; at++)
      expect(positions[at][1] - positions[at - 1][1]).toBeGreaterThan(0.2);
  });

  it("leaves out a cabinet that would touch a head, and a speaker outside its band", async () => {
    const speakers = [
      { position: [0, 0.2, 0], cabinet: { radius: 0.15 } },
      { azimuth: -80, band: [20, 120] },
      ...line(2, 0.3),
    ];
    const placement = await placeSpeakers({ speakers, listeners }, { choose: 2, bands: [[200, 400]] });
    expect(placement.speakers).toEqual([2, 3]);
    expect(placement.warnings.join()).toMatch(/left out: 0/);
  });

  it("warns when even the best choice is singular", async () => {
    const speakers = [0, 180].map((azimuth) => ({ azimuth }));
    const { warnings } = await placeSpeakers({ speakers, listeners }, { choose: 2, bands: [[500, 600]] });
    expect(warnings.join()).toMatch(/poorly conditioned/);
  });

  it.each([
    [{ choose: 1 }, /one for each ear/],
    [{ choose: 2.5 }, /whole number/],
    [{ choose: 9 }, /from 5 candidate/],
    [{ choose: 4 }, /fit side by side/],
    [{ bands: [] }, /from 1 to 64 bands/],
    [{ bands: [[500, 100]] }, /lowest frequency, then/],
    [{ bands: [100, 500] }, /lowest frequency, then/],
    [{ bands: [[100, 30_000]] }, /24000 Hz/],
  ])("refuses %j", async (options, message) => {
    const rig = { speakers: line(5, 0.15, { cabinet: {} }), listeners };
    await expect(placeSpeakers(rig, { choose: 2, bands: [[500, 500]], ...options })).rejects.toThrow(message);
  });
});
