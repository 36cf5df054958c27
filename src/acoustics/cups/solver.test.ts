import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { distance, dot, norm, unit } from "../../geometry/vector.ts";
import {
  besselSlopes,
  inverseHankelSlopes,
  legendre,
  legendreCapMeans,
  sphericalBessel,
  sphericalHankel,
} from "../../math/special-functions.ts";
import { directionOf, surfacePoints } from "../../rig/cup-geometry.ts";
import { solveCup } from "./cup.ts";
import { solveEarlessHead } from "./earless-head.ts";
import { TargetField } from "./target-field.ts";

const POINTS = surfacePoints("small-sparse", 0.06);
const RADIUS = 0.0875;
const SPHERE = { radius: RADIUS, patchDistance: RADIUS };
const ORDER = 50;
const hertz = (ka) => (343 * ka) / RADIUS / (2 * Math.PI);
const wavenumberOf = (frequencyHz) => (2 * Math.PI * frequencyHz) / 343;
const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const errorOf = (actual, exact) =>
  Math.hypot(...exact.map((value, at) => value - actual[at])) / Math.hypot(...exact);

/** A point source beside a rigid sphere: e^(−jkR)/R + jk Σ (2n + 1) Pₙ hₙ(kr′) hₙ(kr) jₙ′(ka)/hₙ′(ka). */
function sphereSeries(k, source) {
  const [atSource, inverse, slopes] = [
    sphericalHankel(ORDER, k * norm(source)),
    inverseHankelSlopes(ORDER, k * RADIUS),
    besselSlopes(ORDER, k * RADIUS),
  ];
  return POINTS.flatMap(([front, up, outward]) => {
    const place = [front, up, outward + RADIUS];
    const atPlace = sphericalHankel(ORDER, k * norm(place));
    const polynomials = legendre(ORDER, dot(unit(place), unit(source)));
    const range = distance(place, source);
    const sum = [Math.cos(k * range) / range, -Math.sin(k * range) / range];
    for (let n = 0; n <= ORDER; n++) {
      const factors = [atSource, inverse, atPlace].map((values) => values.subarray(2 * n, 2 * n + 2));
      const term = factors.reduce(times, [0, k * (2 * n + 1) * polynomials[n] * slopes[n]]);
      for (const part of [0, 1]) sum[part] += term[part];
    }
    return sum;
  });
}

function sphereError(frequencyHz, inside) {
  const k = wavenumberOf(frequencyHz);
  const field = new TargetField({
    head: SPHERE,
    points: POINTS,
    scattering: [solveEarlessHead(POINTS, k, SPHERE, inside)],
  });
  const sources = [
    [0.6, 0.3, 0.7],
    [0.1, -0.5, -0.9],
    [0.15, 0, 0.05],
  ];
  return Math.max(...sources.map((source) => errorOf(field.at(source).data, sphereSeries(k, source))));
}

/** A cap and its mirror image inside a sphere of admittance b: Σ (2n + 1) capₙ Pₙ jₙ(kr) / ka²(jₙ′(ka) + jb·jₙ(ka)). */
function hemisphereSeries(k, { drivers, cupRadius, driverRadius, reflection }) {
  const caps = legendreCapMeans(ORDER, 2 * Math.asin(driverRadius / cupRadius / 2));
  const [onWall, slopes] = [sphericalBessel(ORDER, k * cupRadius), besselSlopes(ORDER, k * cupRadius)];
  const [x, y, z] = directionOf(drivers[0]);
  return POINTS.flatMap((point) => {
    const radial = sphericalBessel(ORDER, k * norm(point));
    const [direct, image] = [z, -z].map((height) => legendre(ORDER, dot([x, y, height], unit(point))));
    const sum = [0, 0];
    for (let n = 0; n <= ORDER; n++) {
      const [re, im] = [slopes[n], (onWall[n] * (1 - reflection)) / (1 + reflection)];
      const size = Math.hypot(re, im);
      const term = ((2 * n + 1) * caps[n] * (direct[n] + image[n]) * radial[n]) / (k * cupRadius ** 2 * size);
      sum[0] += (term * re) / size;
      sum[1] -= (term * im) / size;
    }
    return sum;
  });
}

function hemisphereError(frequencyHz, reflection, driver = { polar: 50, angle: 30 }) {
  const cup = { drivers: [driver], cupRadius: 0.06, rimHeight: 0, driverRadius: 0.005, reflection };
  const k = wavenumberOf(frequencyHz);
  return errorOf(solveCup(cup, POINTS, k), hemisphereSeries(k, cup));
}

describe("outside a rigid sphere", () => {
  it.each([200, 6000, 12_000])("is within 1% of the series at %d Hz", (frequencyHz) => {
    expect(sphereError(frequencyHz)).toBeLessThan(0.01);
  });

  // The first zeros of j₀ and j₁, where the sphere's inside resonates.
  it.each([Math.PI, 4.493409458])("needs its inside rings at the irregular ka = %d", (ka) => {
    expect(sphereError(hertz(ka))).toBeLessThan(0.01);
    expect(sphereError(hertz(ka), [])).toBeGreaterThan(0.05);
  });
});

describe("inside a hemisphere", () => {
  it.each([
    [200, 0.2],
    [343 / 0.12, 0.2],
    [6000, 0],
    [12_000, 0.2],
    [1000, 1],
  ])("is within 1% of the series at %d Hz with a reflection of %d", (frequencyHz, reflection) => {
    expect(hemisphereError(frequencyHz, reflection)).toBeLessThan(0.01);
  });

  it("is within 1% wherever the driver is", () => {
    const whole = (min, max) => fc.integer({ min, max });
    fc.assert(
      fc.property(
        whole(50, 10_000),
        whole(0, 5),
        whole(0, 84),
        whole(-360, 360),
        (hz, tenths, polar, angle) => {
          expect(hemisphereError(hz, tenths / 10, { polar, angle })).toBeLessThan(0.01);
        },
      ),
      { seed: 6, numRuns: 10 },
    );
  });
});
