import type { FrequencyGrid } from "../../math/frequency-grid.ts";
import { indices } from "../../math/samples.ts";
import { clamp } from "../../math/scalar.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Plant } from "../direct-plant.ts";

/** Above the echoes that the direct sound's window lets in, and below where heads differ. */
const BAND_HZ = { low: 800, high: 4000 };
const SEARCH = { stepSeconds: 5e-6, steps: 60 };
/** Beyond these, the measurement is more likely wrong than the rig. */
const SPAN_RATIO = { least: 0.6, most: 1.4 };

/** [bin]: the phase at `ear` of the second speaker's path against the first one's. */
function phasesBetween(transfer: TransferMatrix, ear: number, bins: number[]): number[] {
  const phaseOf = (path: Float64Array, bin: number): number => Math.atan2(path[2 * bin + 1], path[2 * bin]);
  return bins.map((bin) => phaseOf(transfer.path(ear, 1), bin) - phaseOf(transfer.path(ear, 0), bin));
}

/**
 * How wide a pair really is from the seat, beside the rig's. Speakers that stand low or far off are narrower, and a
 * step sideways changes their paths less. The delay between the speakers differs between the ears in the same
 * proportion, and is found against the model's by the phase transform (Knapp and Carter 1976).
 * `lagSeconds` is [driver], and only centres the search.
 */
export function spanRatio(
  direct: TransferMatrix,
  { transfer, arrivalSeconds }: Plant,
  lagSeconds: Float64Array,
  { frequenciesHz }: FrequencyGrid,
): number {
  const bins = indices(direct.bins).filter(
    (bin) => frequenciesHz[bin] >= BAND_HZ.low && frequenciesHz[bin] <= BAND_HZ.high,
  );
  const trials = indices(2 * SEARCH.steps + 1).map(
    (step) => lagSeconds[1] - lagSeconds[0] + (step - SEARCH.steps) * SEARCH.stepSeconds,
  );
  const [left, right] = [0, 1].map((ear) => {
    const [heard, modelled] = [direct, transfer].map((paths) => phasesBetween(paths, ear, bins));
    const fits = trials.map((seconds) =>
      bins.reduce(
        (sum, bin, at) =>
          sum + Math.cos(heard[at] - modelled[at] + 2 * Math.PI * frequenciesHz[bin] * seconds),
        0,
      ),
    );
    return trials[fits.indexOf(Math.max(...fits))];
  });
  const modelledSeconds = arrivalSeconds[1] - arrivalSeconds[0] - (arrivalSeconds[3] - arrivalSeconds[2]);
  return clamp(1 + ((left - right) / modelledSeconds || 0), SPAN_RATIO.least, SPAN_RATIO.most);
}
