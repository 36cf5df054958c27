import { distance, dot, norm, unit, type Vector3 } from "../../geometry/vector.ts";
import { clamp } from "../../math/scalar.ts";
import { inverseHankelSlopes, legendre, legendreCapMeans } from "../../math/special-functions.ts";
import type { Medium } from "../heads/head.ts";

/** The series has no limit at 0 Hz that floats can reach, and is flat long before this. */
const LOWEST_HZ = 2;
/** The most terms added for a point close to the surface. More would overflow at `LOWEST_HZ`. */
const MAX_NEAR_FIELD_TERMS = 50;

export const wavenumbersOf = ({ grid, speedOfSound }: Medium): Float64Array =>
  grid.frequenciesHz.map((frequencyHz) => (2 * Math.PI * Math.max(frequencyHz, LOWEST_HZ)) / speedOfSound);

const farOrderAt = (ka: number): number => Math.ceil(ka + 4.5 * Math.cbrt(ka)) + 2;

/** How many terms a `LoneSphere` keeps. */
export const termCount = (radius: number, medium: Medium): number =>
  wavenumbersOf(medium).reduce((sum, k) => sum + farOrderAt(k * radius) + MAX_NEAR_FIELD_TERMS + 1, 0);

/** The shortest way from `source` to `point` on a sphere at the origin: straight, or round the surface. */
export function pathRoundSphereMetres(source: Vector3, point: Vector3): number {
  const radius = norm(point);
  const range = Math.max(radius, norm(source));
  const shadowRadians = Math.acos(clamp(dot(unit(source), unit(point)), -1, 1)) - Math.acos(radius / range);
  return shadowRadians > 0
    ? Math.sqrt(range ** 2 - radius ** 2) + radius * shadowRadians
    : distance(source, point);
}

/**
 * One rigid sphere of radius a, alone. Between a place on it and a point at distance r and angle θ, either way
 * (Duda and Martens 1998): p = −1/(ka²) · Σ (2n + 1) · wₙ · Pₙ(cos θ) · hₙ(kr) / h′ₙ(ka).
 * For an ear wₙ is 1, and for a cap it is the mean of Pₙ over the cap.
 */
export class LoneSphere {
  private readonly wavenumbers: Float64Array;
  private readonly farOrders: Int32Array;
  /** [bin][n = 0 … far order + near terms][re, im]: −(2n + 1) / (ka² · h′ₙ(ka)) */
  private readonly modes: Float64Array;
  private readonly maxOrder: number;
  /** wₙ by half angle. */
  private readonly capMeans = new Map<number, Float64Array>();

  constructor(
    private readonly radius: number,
    medium: Medium,
  ) {
    this.wavenumbers = wavenumbersOf(medium);
    this.farOrders = Int32Array.from(this.wavenumbers, (k) => farOrderAt(k * radius));
    this.maxOrder = this.farOrders.reduce((a, b) => Math.max(a, b), 0) + MAX_NEAR_FIELD_TERMS;
    this.modes = new Float64Array(2 * termCount(radius, medium));
    let to = 0;
    this.wavenumbers.forEach((k, bin) => {
      const slopes = inverseHankelSlopes(this.farOrders[bin] + MAX_NEAR_FIELD_TERMS, k * radius);
      for (let at = 0; at < slopes.length; at++)
        this.modes[to++] = (-(2 * (at >> 1) + 1) * slopes[at]) / (k * radius * radius);
    });
  }

  /** wₙ · Pₙ(cos θ), for a cap that faces along `facing` and a point toward `point`. */
  shape(facing: Vector3, point: Vector3, halfAngleRadians = 0): Float64Array {
    const shape = legendre(this.maxOrder, dot(unit(facing), unit(point)));
    if (halfAngleRadians === 0) return shape;
    const means = this.capMeans.get(halfAngleRadians) ?? legendreCapMeans(this.maxOrder, halfAngleRadians);
    this.capMeans.set(halfAngleRadians, means);
    for (let n = 0; n < shape.length; n++) shape[n] *= means[n];
    return shape;
  }

  /** Writes the spectrum for `shape`. A second shape at the same range costs little more. */
  respond(
    rangeMetres: number,
    shape: Float64Array,
    spectrum: Float64Array,
    secondShape = shape,
    secondSpectrum = spectrum,
  ): void {
    const { wavenumbers, farOrders, modes, radius } = this;
    const range = Math.max(rangeMetres, radius);
    // Beyond ka the terms fall as (a/r)ⁿ.
    const nearTerms = Math.min(MAX_NEAR_FIELD_TERMS, Math.ceil(Math.log(1e5) / Math.log(range / radius))) | 0;
    for (let bin = 0, start = 0; bin < wavenumbers.length; bin++) {
      const order = farOrders[bin] + nearTerms;
      const kr = wavenumbers[bin] * range;
      const inverse = 1 / kr;
      // hₙ(kr) and hₙ₋₁(kr). Their recurrence is run here, so that the sums fill the time that it waits.
      let hankelRe = Math.sin(kr) * inverse;
      let hankelIm = Math.cos(kr) * inverse;
      let beforeRe = hankelIm;
      let beforeIm = -hankelRe;
      let firstRe = 0;
      let firstIm = 0;
      let secondRe = 0;
      let secondIm = 0;
      for (let n = 0, at = start, factor = inverse; n <= order; n++, at += 2, factor += 2 * inverse) {
        const re = hankelRe * modes[at] - hankelIm * modes[at + 1];
        const im = hankelRe * modes[at + 1] + hankelIm * modes[at];
        firstRe += re * shape[n];
        firstIm += im * shape[n];
        secondRe += re * secondShape[n];
        secondIm += im * secondShape[n];
        const nextRe = factor * hankelRe - beforeRe;
        const nextIm = factor * hankelIm - beforeIm;
        beforeRe = hankelRe;
        beforeIm = hankelIm;
        hankelRe = nextRe;
        hankelIm = nextIm;
      }
      spectrum[2 * bin] = firstRe;
      spectrum[2 * bin + 1] = firstIm;
      secondSpectrum[2 * bin] = secondRe;
      secondSpectrum[2 * bin + 1] = secondIm;
      start += 2 * (farOrders[bin] + MAX_NEAR_FIELD_TERMS + 1);
    }
  }
}
