import { expect, it } from "vitest";
import { computeResponse } from "../../analysis/response.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { designFilters } from "../../runtime/design-filters.ts";

const tapsOf = async (listener, profile = "robust") =>
  (await designFilters({ ...parseRig("stereo"), listeners: [listener], design: { profile } })).taps;

it("resizes a sphere as its radius does, and centres it as its seat does", async () => {
  const plantOf = async (listener) =>
    (await computeResponse({ ...parseRig("stereo"), listeners: [listener] }, [500, 5000])).plant.flat(3);
  const tuned = await plantOf({ head: "sphere", tuning: { headSize: 1.1, centring: 0.02 } });
  const built = await plantOf({ head: { model: "sphere", radius: 0.099 }, position: [0, 0.02, 0] });
  expect(tuned).toEqual(built.map((value) => expect.closeTo(value, 6)));
});

it.each(["robust", "exact"])("scales the cancelling sound of %s by the strength", async (profile) => {
  const crossOverDirect = async (strength) => {
    const [direct, cross] = await tapsOf({ tuning: { strength } }, profile);
    return Math.hypot(...cross) / Math.hypot(...direct);
  };
  const [none, half, full] = [await crossOverDirect(0), await crossOverDirect(0.5), await crossOverDirect(1)];
  expect(none).toBeLessThan(1e-6);
  expect(half / full).toBeCloseTo(0.5, 1);
});
