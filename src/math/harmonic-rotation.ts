import type { Vector3 } from "../geometry/vector.ts";
import { pairCount } from "./spherical-harmonics.ts";

/** Where degree n starts in a table of (n + 1)² entries for each degree. */
const squaresBelow = (n: number): number => (n * (n + 1) * (2 * n + 1)) / 6;

/** Wigner's dⁿₘₖ(θ) for n = m … order, from its value at n = m ≥ |k|, by the stable recurrence in n. */
function writeWigner(values: Float64Array, m: number, k: number, cosine: number, first: number): void {
  values[m] = first;
  for (let n = m, root = 0; n + 1 < values.length; n++) {
    const nextRoot = Math.sqrt(((n + 1) ** 2 - m * m) * ((n + 1) ** 2 - k * k)) / (n + 1);
    const shift = n > 0 ? (m * k) / (n * (n + 1)) : 0;
    const before = n > m ? values[n - 1] : 0;
    values[n + 1] = ((2 * n + 1) * (cosine - shift) * values[n] - root * before) / nextRoot;
    root = nextRoot;
  }
}

/** A turn about y, which never mixes cosine and sine harmonics: [n][new m][old m][cos, sin]. */
function tiltTable(order: number, radians: number): Float64Array {
  const table = new Float64Array(2 * squaresBelow(order + 1));
  const [halfCos, halfSin, cosine] = [Math.cos(radians / 2), Math.sin(radians / 2), Math.cos(radians)];
  const [same, opposite] = [new Float64Array(order + 1), new Float64Array(order + 1)];
  for (let m = 0; m <= order; m++) {
    for (let k = m, binomial = 1; k >= 0; binomial *= (m + k) / (m - k + 1), k--) {
      const size = Math.sqrt(binomial) * (m === 0 ? Math.SQRT1_2 : 1) * (k === 0 ? Math.SQRT1_2 : 1);
      writeWigner(same, m, k, cosine, size * halfCos ** (m + k) * halfSin ** (m - k));
      writeWigner(opposite, m, -k, cosine, (-1) ** k * size * halfCos ** (m - k) * halfSin ** (m + k));
      const sign = (-1) ** (m + k);
      for (let n = m; n <= order; n++) {
        const at = 2 * (squaresBelow(n) + k * (n + 1) + m);
        const mirror = 2 * (squaresBelow(n) + m * (n + 1) + k);
        table[at] = same[n] + opposite[n];
        table[at + 1] = same[n] - opposite[n];
        table[mirror] = sign * table[at];
        table[mirror + 1] = sign * table[at + 1];
      }
    }
  }
  return table;
}

/**
 * Turns expansions so that `axis` becomes z. The frame is also given half a turn about that axis, which makes
 * the tilt its own inverse, so that one table serves both ways.
 */
export class HarmonicRotation {
  private readonly table: Float64Array;
  /** [m][cos mφ, sin mφ] */
  private readonly spins: Float64Array;
  /** One degree of an expansion. */
  private readonly degree: Float64Array;

  constructor(
    readonly maxOrder: number,
    [x, y, z]: Vector3,
  ) {
    this.table = tiltTable(maxOrder, Math.atan2(Math.hypot(x, y), z));
    for (let n = 1; n <= maxOrder; n++) {
      for (let m = 1; m <= n; m += 2) {
        const start = 2 * (squaresBelow(n) + m * (n + 1));
        for (let at = start; at < start + 2 * (n + 1); at++) this.table[at] *= -1;
      }
    }
    const azimuth = Math.atan2(y, x);
    this.spins = new Float64Array(2 * maxOrder + 2).map((_, at) =>
      (at & 1 ? Math.sin : Math.cos)((at >> 1) * azimuth),
    );
    this.degree = new Float64Array(4 * maxOrder + 4);
  }

  toAxis(order: number, expansion: Float64Array, turned: Float64Array): void {
    const { spins, degree } = this;
    for (let n = 0; n <= order; n++) {
      const start = 4 * pairCount(n - 1);
      for (let m = 0, at = start; m <= n; m++, at += 4) {
        const cos = spins[2 * m];
        const sin = spins[2 * m + 1];
        degree[4 * m] = cos * expansion[at] + sin * expansion[at + 2];
        degree[4 * m + 1] = cos * expansion[at + 1] + sin * expansion[at + 3];
        degree[4 * m + 2] = cos * expansion[at + 2] - sin * expansion[at];
        degree[4 * m + 3] = cos * expansion[at + 3] - sin * expansion[at + 1];
      }
      this.tilt(n, degree, 0, turned, start);
    }
  }

  /** Turns `turned` back, and adds it to `sum`. */
  addFromAxis(order: number, turned: Float64Array, sum: Float64Array): void {
    const { spins, degree } = this;
    for (let n = 0; n <= order; n++) {
      const start = 4 * pairCount(n - 1);
      this.tilt(n, turned, start, degree, 0);
      for (let m = 0, at = start; m <= n; m++, at += 4) {
        const cos = spins[2 * m];
        const sin = spins[2 * m + 1];
        sum[at] += cos * degree[4 * m] - sin * degree[4 * m + 2];
        sum[at + 1] += cos * degree[4 * m + 1] - sin * degree[4 * m + 3];
        sum[at + 2] += cos * degree[4 * m + 2] + sin * degree[4 * m];
        sum[at + 3] += cos * degree[4 * m + 3] + sin * degree[4 * m + 1];
      }
    }
  }

  private tilt(n: number, from: Float64Array, fromStart: number, to: Float64Array, toStart: number): void {
    const { table } = this;
    const fromEnd = fromStart + 4 * n;
    let entry = (2 * squaresBelow(n)) | 0;
    for (let out = toStart; out <= toStart + 4 * n; out += 4) {
      let cosRe = 0;
      let cosIm = 0;
      let sinRe = 0;
      let sinIm = 0;
      for (let at = fromStart; at <= fromEnd; at += 4, entry += 2) {
        const cos = table[entry];
        const sin = table[entry + 1];
        cosRe += cos * from[at];
        cosIm += cos * from[at + 1];
        sinRe += sin * from[at + 2];
        sinIm += sin * from[at + 3];
      }
      to[out] = cosRe;
      to[out + 1] = cosIm;
      to[out + 2] = sinRe;
      to[out + 3] = sinIm;
    }
  }
}
