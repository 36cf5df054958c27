import type { Vector3 } from "../geometry/vector.ts";
import { HarmonicRotation } from "./harmonic-rotation.ts";
import { sphericalHankel } from "./special-functions.ts";
import { axialStep, expansionLength, pairCount } from "./spherical-harmonics.ts";

const raisingStep = (n: number, m: number): number =>
  Math.sqrt(((n + m + 1) * (n + m + 2)) / ((2 * n + 1) * (2 * n + 3)));
const loweringStep = (n: number, m: number): number =>
  Math.sqrt(((n - m) * (n - m - 1)) / ((2 * n - 1) * (2 * n + 1)));

/**
 * The addition theorem along z: hₙYₙᵐ about one centre is Σₗ (−1)ˡ · Uₗₙᵐ · jₗYₗᵐ about another, d further up.
 * U is symmetric, starts from Uₗ₀⁰ = √(2l + 1) · hₗ(kd), and follows from the recurrences that differentiating
 * both sides gives. Writes σˡ⁺ⁿ · U as [m][l = m … order][n = m … order][re, im].
 */
function writeAxialTable(table: Float64Array, order: number, kd: number, damping: number): void {
  const top = 2 * order;
  const square = damping * damping;
  const steps = new Float64Array(top + 2);
  // Columns of U, [l][re, im]. Column n is needed for l = n … top − n.
  const sectorial = sphericalHankel(top, kd, damping);
  for (let at = 0; at < sectorial.length; at++) sectorial[at] *= Math.sqrt(2 * (at >> 1) + 1);
  let current = new Float64Array(sectorial.length);
  let other = new Float64Array(sectorial.length);
  for (let m = 0, start = 0; m <= order; m++) {
    const size = order - m + 1;
    for (let l = m; l <= top - m; l++) steps[l] = axialStep(l, m);
    current.set(sectorial);
    for (let l = m + 1, divisor = -raisingStep(m, m); l < top - m; l++) {
      const below = (square * raisingStep(l - 1, m)) / divisor;
      const above = loweringStep(l + 1, m) / divisor;
      sectorial[2 * l] = below * current[2 * l - 2] + above * current[2 * l + 2];
      sectorial[2 * l + 1] = below * current[2 * l - 1] + above * current[2 * l + 3];
    }
    for (let n = m; n <= order; n++) {
      for (let l = n; l <= order; l++) {
        const at = start + 2 * ((l - m) * size + n - m);
        const mirror = start + 2 * ((n - m) * size + l - m);
        table[at] = table[mirror] = current[2 * l];
        table[at + 1] = table[mirror + 1] = current[2 * l + 1];
      }
      const back = n > m ? square * steps[n - 1] : 0;
      const gain = 1 / steps[n];
      for (let l = n + 1; l < top - n; l++) {
        const below = square * steps[l - 1];
        for (let at = 2 * l; at < 2 * l + 2; at++)
          other[at] = gain * (back * other[at] + steps[l] * current[at + 2] - below * current[at - 2]);
      }
      [current, other] = [other, current];
    }
    start += 2 * size * size;
  }
}

/**
 * Re-expands waves that leave one centre as waves that arrive at another, either way between two centres:
 * rotate, translate along the axis, rotate back. That takes order³ steps, where the full matrix takes order⁴.
 * Coefficients are those of σⁿ·hₙ going in, and of jₙ/σⁿ coming out.
 */
export class HarmonicTranslation {
  private readonly rotation: HarmonicRotation;
  private readonly table: Float64Array;
  private readonly turned: Float64Array;
  /** One m of an expansion, [n][cos re, cos im, sin re, sin im]. */
  private readonly column: Float64Array;
  private order = 0;

  /** `axis` points from the first centre to the second. */
  constructor(
    readonly maxOrder: number,
    axis: Vector3,
  ) {
    this.rotation = new HarmonicRotation(maxOrder, axis);
    this.table = new Float64Array(((maxOrder + 1) * (maxOrder + 2) * (2 * maxOrder + 3)) / 3);
    this.turned = new Float64Array(expansionLength(maxOrder));
    this.column = new Float64Array(4 * maxOrder + 4);
  }

  /** `kd` is the wavenumber times the distance between the centres. */
  tune(order: number, kd: number, damping: number): void {
    this.order = order;
    writeAxialTable(this.table, order, kd, damping);
  }

  /** Adds to `arriving` what `leaving` becomes: at the second centre if `forward`, else at the first. */
  add(leaving: Float64Array, arriving: Float64Array, forward: boolean): void {
    const { order, table, turned, column } = this;
    this.rotation.toAxis(order, leaving, turned);
    for (let m = 0, entry = 0; m <= order; m++) {
      const end = 4 * (order - m);
      for (let n = m, to = 0; n <= order; n++, to += 4) {
        const at = 4 * (pairCount(n - 1) + m);
        const sign = forward ? 1 : 1 - 2 * (n & 1);
        for (let part = 0; part < 4; part++) column[to + part] = sign * turned[at + part];
      }
      for (let l = m; l <= order; l++) {
        let cosRe = 0;
        let cosIm = 0;
        let sinRe = 0;
        let sinIm = 0;
        for (let at = 0; at <= end; at += 4, entry += 2) {
          const re = table[entry];
          const im = table[entry + 1];
          cosRe += re * column[at] - im * column[at + 1];
          cosIm += re * column[at + 1] + im * column[at];
          sinRe += re * column[at + 2] - im * column[at + 3];
          sinIm += re * column[at + 3] + im * column[at + 2];
        }
        const out = 4 * (pairCount(l - 1) + m);
        const sign = forward ? 1 - 2 * (l & 1) : 1;
        turned[out] = sign * cosRe;
        turned[out + 1] = sign * cosIm;
        turned[out + 2] = sign * sinRe;
        turned[out + 3] = sign * sinIm;
      }
    }
    this.rotation.addFromAxis(order, turned, arriving);
  }
}
