import { indices } from "../../math/samples.ts";
import { mean, powerToDb } from "../../math/scalar.ts";
import { addConjugateProduct, powerOf } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { CupErrors, PlaneFigures } from "../headphone-figures.ts";

const ITD_TOP_HZ = 1000;
/** Below this, a source is in the median plane, where symmetry makes ILD and ITD exact. */
const MEDIAN_ITD_MICROSECONDS = 1;

/** The pressure in one cup, each as points × 1. */
export interface CupFields {
  wanted: TransferMatrix;
  heard: TransferMatrix;
}

/** [bin]: heard over wanted at one point, in dB. */
function levelChangeDb({ wanted, heard }: CupFields, point: number): Float64Array {
  const reference = powerOf(wanted.path(point, 0));
  return powerOf(heard.path(point, 0)).map((power, bin) => powerToDb(power / reference[bin]));
}

/** [bin]: ‖p − Gq‖ / ‖p‖. */
function leastSquaresError({ wanted, heard }: CupFields): number[] {
  return indices(wanted.bins).map((bin) => {
    let missed = 0;
    let whole = 0;
    for (let at = 2 * bin; at < wanted.data.length; at += 2 * wanted.bins) {
      missed += (heard.data[at] - wanted.data[at]) ** 2 + (heard.data[at + 1] - wanted.data[at + 1]) ** 2;
      whole += wanted.data[at] ** 2 + wanted.data[at + 1] ** 2;
    }
    return Math.sqrt(missed / whole);
  });
}

/** The errors for one source, by bin. `canal` is a row of the fields. */
export function cupErrors(left: CupFields, right: CupFields, canal: number): CupErrors<number[]> {
  const byPoint = indices(left.wanted.rows).map((point) => levelChangeDb(left, point));
  const rightDb = levelChangeDb(right, canal);
  return {
    leastSquaresError: leastSquaresError(left),
    levelErrorDb: indices(rightDb.length).map((bin) => mean(byPoint.map((change) => Math.abs(change[bin])))),
    canalErrorDb: Array.from(byPoint[canal], Math.abs),
    ildErrorDb: Array.from(byPoint[canal], (leftDb, bin) => Math.abs(leftDb - rightDb[bin])),
  };
}

/**
 * ITD = IPD / (360 · Δf), from 0 Hz to 1 kHz (Chun 2004, eq. 9.1). Positive when the left ear leads. The phase is
 * unwrapped from bin to bin, so they must be less than about 600 Hz apart.
 */
export function itdMicroseconds(
  left: Float64Array,
  right: Float64Array,
  frequenciesHz: readonly number[],
): number {
  const cross = new Float64Array(left.length);
  addConjugateProduct(cross, right, left);
  const last = frequenciesHz.findLastIndex((hz) => hz <= ITD_TOP_HZ);
  let turns = 0;
  for (let bin = 0; bin <= last; bin++) {
    const wrapped = Math.atan2(cross[2 * bin + 1], cross[2 * bin]) / (2 * Math.PI);
    turns = wrapped + Math.round(turns - wrapped);
  }
  return (1e6 * turns) / frequenciesHz[last];
}

/** [frequency]: the mean of `rows`, which are [direction][frequency]. */
export const meanOverDirections = (rows: number[][]): number[] =>
  rows[0].map((_, bin) => mean(rows.map((row) => row[bin])));

/** The rows of `values` whose source is off the median plane. */
export const offMedian = <Value>(plane: PlaneFigures, values: Value[]): Value[] =>
  values.filter((_, direction) => Math.abs(plane.itdMicroseconds[direction]) > MEDIAN_ITD_MICROSECONDS);

/** The last frequency before `curve` first reaches `limit`, or 0. */
export function holdsToHz(frequenciesHz: number[], curve: number[], limit: number): number {
  const first = curve.findIndex((value) => value >= limit);
  return frequenciesHz[(first < 0 ? curve.length : first) - 1] ?? 0;
}
