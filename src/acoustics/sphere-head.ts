import { distance, dot, norm, unit, type Vector3 } from "../geometry/vector.ts";
import { clamp } from "../math/scalar.ts";
import { inverseHankelSlopes, legendre, sphericalHankel } from "../math/special-functions.ts";
import { type EarPlacement, earPositions } from "./free-field-head.ts";
import { forEachEar, type Head, type Medium } from "./head.ts";

/** The series has no limit at 0 Hz that floats can reach, and is flat long before this. */
const LOWEST_HZ = 2;
/** The most terms added for a source close to the surface. More would overflow at `LOWEST_HZ`. */
const MAX_NEAR_FIELD_TERMS = 50;

/** The shortest way from `source` to `point` on a sphere at the origin: straight, or round the surface. */
export function pathRoundSphereMetres(source: Vector3, point: Vector3): number {
  const radius = norm(point);
  const range = norm(source);
  const shadowRadians = Math.acos(clamp(dot(unit(source), unit(point)), -1, 1)) - Math.acos(radius / range);
  return shadowRadians > 0
    ? Math.sqrt(range ** 2 - radius ** 2) + radius * shadowRadians
    : distance(source, point);
}

/**
 * A rigid sphere of radius a, with a source at distance r and angle θ from the ear (Duda and Martens 1998):
 * p = −1/(ka²) · Σ (2n + 1) · Pₙ(cos θ) · hₙ(kr) / h′ₙ(ka)
 */
export function createSphereHead(placement: EarPlacement, { grid, speedOfSound }: Medium): Head {
  const { radius } = placement;
  const ears = earPositions(placement);
  const bins = Array.from(grid.frequenciesHz, (frequencyHz) => {
    const wavenumber = (2 * Math.PI * Math.max(frequencyHz, LOWEST_HZ)) / speedOfSound;
    const ka = wavenumber * radius;
    const farOrder = Math.ceil(ka + 4.5 * Math.cbrt(ka)) + 2;
    const modes = inverseHankelSlopes(farOrder + MAX_NEAR_FIELD_TERMS, ka);
    for (let at = 0; at < modes.length; at++) modes[at] *= -(2 * (at >> 1) + 1) / (ka * radius);
    return { wavenumber, farOrder, modes };
  });
  const maxOrder = bins.reduce((most, { farOrder }) => Math.max(most, farOrder), 0) + MAX_NEAR_FIELD_TERMS;
  const hankel = new Float64Array(2 * maxOrder + 4);

  return {
    name: "rigid sphere",
    radiusMetres: radius,
    respond(source, [left, right]) {
      const range = norm(source);
      // Beyond ka the terms fall as (a/r)ⁿ.
      const nearTerms = Math.min(MAX_NEAR_FIELD_TERMS, Math.ceil(Math.log(1e-5) / Math.log(radius / range)));
      const [leftShape, rightShape] = forEachEar((ear) =>
        legendre(maxOrder, dot(unit(source), unit(ears[ear]))),
      );
      for (let bin = 0; bin < bins.length; bin++) {
        const { wavenumber, farOrder, modes } = bins[bin];
        const order = farOrder + nearTerms;
        sphericalHankel(order, wavenumber * range, hankel);
        let leftRe = 0;
        let leftIm = 0;
        let rightRe = 0;
        let rightIm = 0;
        for (let n = 0; n <= order; n++) {
          const re = hankel[2 * n] * modes[2 * n] - hankel[2 * n + 1] * modes[2 * n + 1];
          const im = hankel[2 * n] * modes[2 * n + 1] + hankel[2 * n + 1] * modes[2 * n];
          leftRe += re * leftShape[n];
          leftIm += im * leftShape[n];
          rightRe += re * rightShape[n];
          rightIm += im * rightShape[n];
        }
        left[2 * bin] = leftRe;
        left[2 * bin + 1] = leftIm;
        right[2 * bin] = rightRe;
        right[2 * bin + 1] = rightIm;
      }
      return forEachEar((ear) => pathRoundSphereMetres(source, ears[ear]) / speedOfSound);
    },
  };
}
