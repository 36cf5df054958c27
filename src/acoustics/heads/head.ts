import { norm, scale, unit, type Vector3 } from "../../geometry/vector.ts";
import type { FrequencyGrid } from "../../math/frequency-grid.ts";

/** What every acoustic model is evaluated for. */
export interface Medium {
  grid: FrequencyGrid;
  /** Metres a second. */
  speedOfSound: number;
}

export type EarPair<Value> = readonly [left: Value, right: Value];

/** How one head hears a point source that would give e^(−jkr)/r without it. */
export interface Head {
  readonly name: string;
  readonly radiusMetres: number;
  /** In the head's frame. */
  readonly ears: EarPair<Vector3>;
  /**
   * Writes each ear's spectrum for a source at `source`, in the head's frame and outside the head.
   * Returns when the sound first reaches each ear, in seconds.
   */
  respond(source: Vector3, spectra: EarPair<Float64Array>): EarPair<number>;
}

export const forEachEar = <Value>(compute: (ear: 0 | 1) => Value): EarPair<Value> => [compute(0), compute(1)];

/** A tracker can put the head anywhere, even on top of a speaker. */
export function keepOutside(source: Vector3, head: Head): Vector3 {
  const closestMetres = 1.1 * head.radiusMetres;
  return norm(source) >= closestMetres ? source : scale(unit(source), closestMetres);
}
