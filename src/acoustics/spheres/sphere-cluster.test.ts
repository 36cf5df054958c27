import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { add, distance, fromSpherical, scale, subtract, toRadians } from "../../geometry/vector.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { capPort } from "./bodies.ts";
import { LoneSphere } from "./lone-sphere.ts";
import { SphereCluster } from "./sphere-cluster.ts";

const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
const direction = fc.tuple(between(-180, 180), between(-90, 90)).map(([az, el]) => fromSpherical(az, el));
const frequency = fc.oneof(fc.constant(20), between(100, 5000));
const wavenumber = (hertz) => (2 * Math.PI * hertz) / 343;
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const lone = (radius, hertz) => new LoneSphere(radius, { grid: listGrid([hertz]), speedOfSound: 343 });

/** Three spheres of any size in a chain that bends any way, with gaps from 1 cm. */
const chain = fc
  .array(fc.tuple(between(0.04, 0.12), fc.oneof(fc.constant(0.01), between(0.02, 0.5)), direction), {
    minLength: 3,
    maxLength: 3,
  })
  .map((steps) => {
    let last = { centre: [0.1, -0.2, 0.3], radius: 0 };
    return steps.map(([radius, gap, heading]) => {
      last = { centre: add(last.centre, scale(heading, last.radius + gap + radius)), radius };
      return last;
    });
  })
  .filter(([a, , c]) => distance(a.centre, c.centre) > a.radius + c.radius + 0.01);

const clearance = (spheres, point) =>
  Math.min(...spheres.map(({ centre, radius }) => distance(centre, point) - radius));

function tuned(spheres, ports, hertz, tolerance = 1e-7) {
  const cluster = new SphereCluster(spheres, ports, wavenumber(hertz), tolerance);
  cluster.tune(wavenumber(hertz));
  return cluster;
}

/** The part of the field that the cluster leaves out. */
function directPressure(spheres, { position, cap }, point, hertz) {
  if (!cap) {
    const metres = distance(position, point);
    return [Math.cos(wavenumber(hertz) * metres) / metres, -Math.sin(wavenumber(hertz) * metres) / metres];
  }
  const { centre, radius } = spheres[cap.sphere];
  const [sphere, pressure] = [lone(radius, hertz), new Float64Array(2)];
  const shape = sphere.shape(cap.facing, subtract(point, centre), cap.halfAngleRadians);
  sphere.respond(distance(point, centre), shape, pressure);
  return pressure;
}

const STEP_METRES = 1e-5;
const probes = ({ centre, radius }, normal) =>
  [0, 1, 2].map((step) => ({ position: add(centre, scale(normal, radius + step * STEP_METRES)) }));
const slope = ([a, b, c]) => [0, 1].map((part) => (4 * b[part] - 3 * a[part] - c[part]) / (2 * STEP_METRES));

/** What is left of the normal velocity on the middle sphere, over the size of the velocity that arrives. */
function leak(spheres, source, normal, hertz, tolerance) {
  const points = probes(spheres[1], normal);
  const scattered = tuned(spheres, [source, ...points], hertz, tolerance).emit(0);
  const direct = points.map(({ position }) => directPressure(spheres, source, position, hertz));
  const total = direct.map(([re, im], at) => [re + scattered(at + 1)[0], im + scattered(at + 1)[1]]);
  const metres = distance(source.position, points[0].position);
  return Math.hypot(...slope(total)) / (Math.hypot(wavenumber(hertz), 1 / metres) / metres);
}

describe("a cluster of rigid spheres", () => {
  it("is reciprocal between caps, ears and points", () => {
    const property = fc.property(
      chain,
      frequency,
      direction,
      direction,
      direction,
      (spheres, hertz, a, b, c) => {
        const points = [a, b].map((heading, at) => add(spheres[1].centre, scale(heading, 0.3 + at)));
        fc.pre(points.every((point) => clearance(spheres, point) > 0.02));
        const ports = [
          capPort(spheres, { sphere: 0, facing: a, halfAngleRadians: 0.5 }),
          capPort(spheres, { sphere: 0, facing: c, halfAngleRadians: 0.1 }),
          capPort(spheres, { sphere: 2, facing: b, halfAngleRadians: 0 }),
          ...points.map((position) => ({ position })),
        ];
        const cluster = tuned(spheres, ports, hertz);
        const fields = ports.map((_, port) => cluster.emit(port));
        for (const from of ports.keys()) {
          for (let to = 0; to < from; to++) {
            const there = fields[from](to);
            expect(Math.hypot(...there)).toBeGreaterThan(0);
            expect(apart(there, fields[to](from))).toBeLessThan(1e-4 * Math.hypot(...there) + 1e-6);
          }
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  it("lets no air through a surface, for a point source or a cap", () => {
    const property = fc.property(
      chain,
      frequency,
      direction,
      direction,
      (spheres, hertz, normal, heading) => {
        const position = add(spheres[1].centre, scale(heading, 0.4));
        fc.pre(clearance(spheres, position) > 0.05);
        const cap = capPort(spheres, { sphere: 0, facing: heading, halfAngleRadians: 0.5 });
        for (const source of [{ position }, cap])
          expect(leak(spheres, source, normal, hertz, 1e-7)).toBeLessThan(2e-3);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 25 });
  });

  it.each([
    ["2 Hz, 2 mm apart", 2, 0.01, 0.022],
    ["20 Hz, inside a gap of 1 cm", 20, 0.1, 0.21],
    ["30 kHz", 30_000, 0.1, 0.5],
  ])("holds the boundary condition at %s", (_, hertz, radius, metres) => {
    const axis = fromSpherical(40, 25);
    const spheres = [0, metres].map((along) => ({ centre: scale(axis, along), radius }));
    const source = { position: fromSpherical(-60, 10, 1) };
    expect(leak(spheres, source, scale(axis, -1), hertz, 1e-7)).toBeLessThan(1e-3);
  });

  it("leaves a cap's velocity as it is, whatever stands near it", () => {
    const property = fc.property(chain, frequency, direction, direction, (spheres, hertz, facing, normal) => {
      const cap = capPort(spheres, { sphere: 1, facing, halfAngleRadians: 1 });
      const capSlope = 2 / (spheres[1].radius ** 2 * (1 - Math.cos(1)));
      for (const heading of [facing, normal]) {
        const scattered = tuned(spheres, [cap, ...probes(spheres[1], heading)], hertz, 1e-7).emit(0);
        expect(Math.hypot(...slope([1, 2, 3].map(scattered)))).toBeLessThan(1e-3 * capSlope);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 10 });
  });

  it.each([20, 3000])("gives a cap a unit source's volume velocity, and the rest none, at %i Hz", (hertz) => {
    const spheres = [{ centre: [0, 0, 0], radius: 0.1 }];
    const cap = capPort(spheres, { sphere: 0, facing: [1, 0, 0], halfAngleRadians: toRadians(60) });
    // The flux of ∇(e^(−jkr)/r) is −4π, and this cap is a quarter of the sphere.
    const capSlope = -4 / 0.1 ** 2;
    for (const degrees of [15, 30, 45, 80, 120, 160]) {
      const points = probes(spheres[0], fromSpherical(degrees, 0));
      const found = slope(points.map(({ position }) => directPressure(spheres, cap, position, hertz)));
      // A series of 50 terms ripples either side of the cap's edge.
      expect(apart(found, [degrees < 60 ? capSlope : 0, 0])).toBeLessThan(0.04 * -capSlope);
    }
  });
});
