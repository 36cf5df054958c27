import { quickPeakGain } from "../dsp/convolver/quick-peak-gain.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { scaleInPlace } from "../math/spectrum.ts";
import { peakGain } from "./fir.ts";

/** No pose may drive the speakers more than 3 dB harder than the seat does. */
export const MOVED_BOOST = Math.SQRT2;
/** Filters die away well within their length, so it misses under 0.1 dB. */
const OVERSAMPLING = 4;
/** The most that the quick peak can miss, by Bernstein's inequality. Filters further below the bound need no more. */
const QUICK_MARGIN = 1 / Math.cos(Math.PI / 8);

/**
 * Turns all of `filters` down, in place, if they would drive any output more than 3 dB above `seatPeak`. One gain
 * for all paths keeps the cancellation and the cues, and changes smoothly with the pose.
 */
export function holdToSeat(filters: FilterMatrix, seatPeak: number): FilterMatrix {
  if (QUICK_MARGIN * quickPeakGain(filters) < MOVED_BOOST * seatPeak) return filters;
  const gain = (MOVED_BOOST * seatPeak) / peakGain(filters, OVERSAMPLING);
  if (gain < 1) for (const taps of filters.taps) scaleInPlace(taps, gain);
  return filters;
}
