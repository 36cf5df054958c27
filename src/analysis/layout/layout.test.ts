import { beforeAll, describe, expect, it } from "vitest";
import { solveCup } from "../../acoustics/cups/cup.ts";
import { angleBetweenDeg, toRadians } from "../../geometry/vector.ts";
import { loadingWith } from "../../load/load-options.ts";
import { seededNormal, seededRandom } from "../../math/random.ts";
import { mean } from "../../math/scalar.ts";
import { directionOf } from "../../rig/cup-geometry.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { controlPointsOf } from "../../rig/schema/headphones-schema.ts";
import { layOutCup } from "./layout.ts";
import { type LayoutProblem, layoutError, levelErrorDb } from "./layout-error.ts";
import { loadLayoutProblem } from "./layout-problem.ts";
import { searchLayout } from "./search.ts";
import { evenLayout, placeOf, wallOf } from "./wall.ts";

const cup = parseRig("rise-9").headphones;

/** The thinnest material between holes, or under one, in metres. */
function thinnestWeb({ cupRadius, rimHeight, driverRadius }, places) {
  const hole = Math.asin(driverRadius / cupRadius);
  const apart = (a, b) => toRadians(angleBetweenDeg(directionOf(a), directionOf(b)));
  return Math.min(
    ...places.flatMap((place, index) => [
      rimHeight + cupRadius * Math.cos(toRadians(place.polar) + hole),
      ...places.slice(0, index).map((other) => cupRadius * (apart(place, other) - 2 * hole)),
    ]),
  );
}

describe("the search's measure", () => {
  let problem: LayoutProblem;
  beforeAll(async () => {
    problem = await loadLayoutProblem(cup, [3000, 10_000], 343, loadingWith());
  }, 60_000);

  it("gives a driver anywhere the field that the solver gives it", () => {
    const points = controlPointsOf(cup);
    const drivers = [
      { polar: 1.7, angle: 200 },
      { polar: 47.5, angle: 357.5 },
      { polar: 88, angle: -92.5 },
    ];
    const solved = solveCup({ ...cup, drivers }, points, (2 * Math.PI * 10_000) / 343);
    drivers.forEach((place, driver) => {
      const { pressure } = problem.table.at(place);
      const exact = points.flatMap((_, point) => [0, 1].map((part) => solved[6 * point + 2 * driver + part]));
      const missed = exact.map((value, at) => value - pressure[4 * (at >> 1) + 2 + (at & 1)]);
      expect(Math.hypot(...missed) / Math.hypot(...exact)).toBeLessThan(0.02);
    });
  });

  it("has the slopes that small moves show", () => {
    // The gradient holds β still, so β is made too small to matter.
    const exact = { ...problem, relativeBeta: 1e-9 };
    const places = evenLayout(6, wallOf(cup, 0.002)).map(placeOf);
    const { slopes } = layoutError(exact, places);
    for (const [driver, place] of places.entries()) {
      for (const key of ["polar", "angle"]) {
        const [up, down] = [0.01, -0.01].map((step) =>
          mean(layoutError(exact, places.with(driver, { ...place, [key]: place[key] + step })).errorDb),
        );
        expect(slopes[driver][key]).toBeCloseTo((up - down) / 0.02, 5);
      }
    }
  });

  it.each([0.01, 0.3, 1])("gives the level error of random ears that miss a share of %d", (share) => {
    const normal = seededNormal(3);
    const errors = Array.from({ length: 40_000 }, () => {
      const wanted = [normal(), normal()];
      const heard = wanted.map((part) => Math.sqrt(1 - share) * part + Math.sqrt(share) * normal());
      return Math.abs(20 * Math.log10(Math.hypot(...heard) / Math.hypot(...wanted)));
    });
    expect(levelErrorDb(share) / mean(errors)).toBeCloseTo(1, 1);
  });

  it("is lowered by a search that repeats itself, and keeps a crowded cup buildable", async () => {
    const wall = wallOf(cup, 0.025);
    const start = evenLayout(4, wall);
    const run = () => searchLayout({ problem, wall, start, descents: 3, seed: 4, onStep: async () => {} });
    const found = await run();
    const [before, after] = [start, found].map((each) =>
      mean(layoutError(problem, each.map(placeOf)).errorDb),
    );
    expect(after).toBeLessThan(before);
    expect(thinnestWeb(cup, found.map(placeOf))).toBeGreaterThan(0.025);
    expect(await run()).toEqual(found);
  }, 60_000);
});

it("spreads drivers with their web in any cup, and fills it as far as its refusal says", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 4; trial++) {
    const sizes = {
      cupRadius: 0.035 + 0.02 * random(),
      rimHeight: 0.015 * random(),
      driverRadius: 0.009 + 0.005 * random(),
    };
    const web = 0.001 + 0.003 * random();
    const wall = wallOf({ ...cup, ...sizes }, web);
    let most = 0;
    try {
      evenLayout(64, wall);
    } catch (error) {
      most = Number(/room in this cup for (\d+)/.exec(error.message)[1]);
    }
    expect(most).toBeGreaterThan(2);
    expect(thinnestWeb(sizes, evenLayout(most, wall).map(placeOf))).toBeGreaterThan(web);
  }
});

it.each(["rise-9-tuned", "rise-17-tuned"])("%s has the released cup, and can be built", (name) => {
  const [tuned, released] = [name, name.replace("-tuned", "")].map((each) => parseRig(each).headphones);
  expect({ ...tuned, controlPoints: released.controlPoints, drivers: tuned.drivers.length }).toEqual({
    ...released,
    drivers: released.drivers.length,
  });
  expect(thinnestWeb(tuned, tuned.drivers)).toBeGreaterThan(0.002);
});

it.each([
  [{ drivers: 1 }, "from 2 to 64"],
  [{ drivers: 4.5 }, "a whole number"],
  [{ drivers: 40, driverRadius: 0.02 }, "not for 40"],
  [{ drivers: 9, cupRadius: 0.025 }, "radius is 0.025. Give metres from 0.034"],
  [{ drivers: 9, driverRadius: 0.05 }, "diameter is 0.1"],
  [{ drivers: 9, reflection: 2 }, "reflection"],
  [{ drivers: 9, topHz: Number.NaN }, "top of the band"],
  [{ drivers: 9, compareWith: "desktop" }, "that rig has none"],
])("refuses %o before it solves anything", async (options, message) => {
  const progress = [];
  await expect(layOutCup({ ...options, onProgress: (done) => progress.push(done) })).rejects.toThrow(message);
  expect(progress).toEqual([]);
});

it("stops when it is told to", async () => {
  const stop = new AbortController();
  const onProgress = () => stop.abort(new Error("Enough"));
  await expect(layOutCup({ drivers: 3, signal: stop.signal, onProgress })).rejects.toThrow("Enough");
});
