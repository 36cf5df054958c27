import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { scaleInPlace } from "../math/spectrum.ts";
import { peakGain } from "./fir.ts";

/** No pose may drive the speakers more than 3 dB harder than the seat does. */
export const MOVED_BOOST = Math.SQRT2;
/** This is paid for at every pose. Filters die away well within their length, so it misses under 0.1 dB. */
const OVERSAMPLING = 4;

/**
 * Turns all of `filters` down, in place, if they would drive any output more than 3 dB above `seatPeak`. One gain
 * for all paths keeps the cancellation and the cues, and changes smoothly with the pose.
 */
export function holdToSeat(filters: FilterMatrix, seatPeak: number): FilterMatrix {
  const gain = (MOVED_BOOST * seatPeak) / peakGain(filters, OVERSAMPLING);
  if (gain < 1) for (const taps of filters.taps) scaleInPlace(taps, gain);
  return filters;
}
