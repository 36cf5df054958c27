import fc from "fast-check";
import { expect, it } from "vitest";
import { CameraPace } from "./camera-pace.ts";

/** Looks a second, over a simulated minute of a camera with 30 frames a second. */
function rateAt(workMs: number, face: unknown = {}): number {
  const pace = new CameraPace();
  let [looks, freeMs] = [0, 0];
  for (let frame = 0; frame < 1800; frame++) {
    const nowMs = (frame * 1000) / 30;
    if (nowMs < freeMs || !pace.isDue(nowMs)) continue;
    pace.charge(nowMs, { frame: { face }, workMs });
    [looks, freeMs] = [looks + 1, nowMs + workMs];
  }
  return looks / 60;
}

it("looks at every frame on a fast machine, and uses half of a core on any slower one", () => {
  expect(rateAt(12)).toBe(30);
  const check = (workMs) => {
    expect((rateAt(workMs) * workMs) / 1000).toBeCloseTo(0.5, 1);
  };
  fc.assert(fc.property(fc.integer({ min: 17, max: 400 }), check), { seed: 1 });
});

it("takes less in an empty room", () => {
  expect((rateAt(50, null) * 50) / 1000).toBeLessThan(0.25);
});
