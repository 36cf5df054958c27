import { unit, type Vector3 } from "../geometry/vector.ts";

// Real spherical harmonics with a mean square of 1 and no Condon–Shortley sign. An *expansion* holds a complex
// coefficient for each: [n][m = 0 … n][cos re, cos im, sin re, sin im]. A lower order is a prefix of a higher one.

/** How many (n, m) pairs there are up to `order`. Degree n starts at `pairCount(n − 1)`. */
export const pairCount = (order: number): number => ((order + 1) * (order + 2)) >> 1;

export const expansionLength = (order: number): number => 4 * pairCount(order);

/** Yₙᵐ(direction) as [n][m][cos, sin]. */
export function harmonicsAt(order: number, direction: Vector3): Float64Array {
  const [x, y, z] = unit(direction);
  const azimuth = Math.atan2(y, x);
  const sine = Math.hypot(x, y);
  const values = new Float64Array(2 * pairCount(order));
  let sectorial = 1;
  for (let m = 0; m <= order; m++) {
    if (m > 0) sectorial *= sine * Math.sqrt((2 * m + 1) / (m === 1 ? 1 : 2 * m));
    const [cosPart, sinPart] = [Math.cos(m * azimuth), Math.sin(m * azimuth)];
    let [previous, current] = [0, sectorial];
    for (let n = m; n <= order; n++) {
      const at = 2 * (pairCount(n - 1) + m);
      values[at] = current * cosPart;
      values[at + 1] = current * sinPart;
      const next = (z * current - axialStep(n - 1, m) * previous) / axialStep(n, m);
      previous = current;
      current = next;
    }
  }
  return values;
}

/** aₙᵐ in cos θ · Yₙᵐ = aₙᵐ · Yₙ₊₁ᵐ + aₙ₋₁ᵐ · Yₙ₋₁ᵐ. */
export const axialStep = (n: number, m: number): number =>
  n < m ? 0 : Math.sqrt(((n + 1) * (n + 1) - m * m) / ((2 * n + 1) * (2 * n + 3)));

/** The expansion radialₙ · Yₙᵐ, for `radial` as [n][re, im]. */
export function expand(order: number, radial: Float64Array, harmonics: Float64Array): Float64Array {
  const expansion = new Float64Array(expansionLength(order));
  for (let n = 0, at = 0; n <= order; n++) {
    for (const end = 2 * pairCount(n); at < end; at++) {
      expansion[2 * at] = radial[2 * n] * harmonics[at];
      expansion[2 * at + 1] = radial[2 * n + 1] * harmonics[at];
    }
  }
  return expansion;
}

/** sum ← sum + Σ expansionₙᵐ · radialₙ · Yₙᵐ, for `sum` as [re, im]. */
export function addEvaluation(
  sum: Float64Array,
  order: number,
  expansion: Float64Array,
  radial: Float64Array,
  harmonics: Float64Array,
): void {
  for (let n = 0, at = 0; n <= order; n++) {
    let re = 0;
    let im = 0;
    for (const end = 2 * pairCount(n); at < end; at++) {
      re += expansion[2 * at] * harmonics[at];
      im += expansion[2 * at + 1] * harmonics[at];
    }
    sum[0] += re * radial[2 * n] - im * radial[2 * n + 1];
    sum[1] += re * radial[2 * n + 1] + im * radial[2 * n];
  }
}

/** sum ← sum + radialₙ · expansionₙᵐ */
export function addByDegree(
  sum: Float64Array,
  order: number,
  radial: Float64Array,
  expansion: Float64Array,
): void {
  for (let n = 0, at = 0; n <= order; n++) {
    const re = radial[2 * n];
    const im = radial[2 * n + 1];
    for (const end = expansionLength(n); at < end; at += 2) {
      sum[at] += re * expansion[at] - im * expansion[at + 1];
      sum[at + 1] += re * expansion[at + 1] + im * expansion[at];
    }
  }
}
