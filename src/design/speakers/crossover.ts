import type { FrequencyGrid } from "../../math/frequency-grid.ts";
import { smoothStep } from "../../math/scalar.ts";
import type { Zone } from "../../rig/bands.ts";

/** A crossover runs this far to each side of its edge, and beyond that a speaker gets nothing. */
export const CROSSOVER_REACH_OCTAVES = 1 / 3;
/** How long such a crossover rings to each side of its peak, in periods of its frequency. */
export const CROSSOVER_RING_PERIODS = 3;

function above(frequencyHz: number, edgeHz: number): number {
  if (edgeHz === 0) return 1;
  return smoothStep(Math.log2(frequencyHz / edgeHz), -CROSSOVER_REACH_OCTAVES, CROSSOVER_REACH_OCTAVES);
}

/** [bin]: a zone's share of the sound. Shares have no phase and sum to 1, so cancellation holds across an edge. */
export function crossoverGains({ lowHz, highHz }: Zone, { frequenciesHz }: FrequencyGrid): Float64Array {
  return frequenciesHz.map((frequencyHz) => above(frequencyHz, lowHz) - above(frequencyHz, highHz));
}
