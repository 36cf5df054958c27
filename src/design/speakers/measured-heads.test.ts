import { describe, expect, it } from "vitest";
import { OTHER_HEADS } from "../../../test-support/raw-heads.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { FULL_HEADS, majdakTable, meanScore, ownHeadScore, pairRig } from "../../../test-support/studies.ts";

describe.skipIf(!hasSharedData)("filters heard by measured heads", () => {
  it("measures no filters as a separate NumPy model does", async () => {
    const scores = await meanScore(null, OTHER_HEADS, 30);
    for (const [band, figure] of [5.7, 8.8, 11.6].entries()) expect(scores[band]).toBeCloseTo(figure, 0.8);
  });

  it("separates the ears of seven heads that the default design never saw, with little colouration", async () => {
    const [low, middle, high, side, centre] = await meanScore(pairRig(30, 1.4, "robust"), OTHER_HEADS, 30);
    expect(low).toBeGreaterThan(17);
    expect(middle).toBeGreaterThan(15);
    expect(high).toBeGreaterThan(11.6);
    expect(side).toBeLessThan(2);
    expect(centre).toBeLessThan(1.3);
  });

  it("keeps cancelling above 4 kHz with a narrow pair", async () => {
    const [, , without] = await meanScore(null, OTHER_HEADS, 10);
    const [, , withFilters] = await meanScore(pairRig(10, 1.4, "robust"), OTHER_HEADS, 10);
    expect(withFilters - without).toBeGreaterThan(2);
  });

  it.each(FULL_HEADS)("gives %s at least 40 dB from its own file", async (name) => {
    expect((await ownHeadScore(name, 30))[0]).toBeGreaterThan(40);
  });

  it("agrees with a separate model of Majdak's Table IV", async () => {
    const table = await majdakTable();
    const computed = { none: [15.7, 8.2, 18.0], kemar: [16.3, 14.9, 12.7], other: [15.8, 14.7, 15.2] };
    for (const [row, figures] of Object.entries(computed)) {
      for (const [band, figure] of figures.entries())
        expect(Math.abs(table[row][band] - figure), row).toBeLessThan(2);
    }
  });
});
