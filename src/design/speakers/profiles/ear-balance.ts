import type { FrequencyGrid } from "../../../math/frequency-grid.ts";
import { clamp } from "../../../math/scalar.ts";
import { addProduct, multiplySpectrum, powerOf, smoothByOctaves } from "../../../math/spectrum.ts";
import type { TransferMatrix } from "../../../math/transfer-matrix.ts";

/** Phase between the ears is a cue only below this. */
const PHASE_CUE_TOP_HZ = 1500;
/** Wide enough to pass over the pinna's notches, which differ from head to head. */
const SMOOTHING_OCTAVES = 2;
/** 12 dB between the ears. */
const MAX_POWER_RATIO = 16;

/**
 * A turned head hears its two speakers differently, which would pull every image to one side. This corrects
 * `filters` (drivers × ears) so that each listener's two direct paths agree in broad level and in low phase.
 */
export function balanceEars(
  plant: TransferMatrix,
  shares: number[][],
  grid: FrequencyGrid,
  filters: TransferMatrix,
): void {
  const forEachPlainPath = (ear: number, visit: (path: Float64Array, driver: number) => void): void => {
    shares[ear].forEach((share, driver) => {
      if (share > 0) visit(filters.path(driver, ear), driver);
    });
  };
  for (let leftEar = 0; leftEar < plant.rows; leftEar += 2) {
    const [left, right] = [leftEar, leftEar + 1].map((ear) => {
      const direct = new Float64Array(2 * plant.bins);
      forEachPlainPath(ear, (path, driver) => addProduct(direct, plant.path(ear, driver), path));
      return direct;
    });
    const [leftPower, rightPower] = [left, right].map((direct) =>
      smoothByOctaves(powerOf(direct), SMOOTHING_OCTAVES),
    );
    for (let bin = 0, at = 0; bin < plant.bins; bin++, at += 2) {
      const ratio = (rightPower[bin] + 1e-20) / (leftPower[bin] + 1e-20);
      const gain = Math.sqrt(Math.sqrt(clamp(ratio, 1 / MAX_POWER_RATIO, MAX_POWER_RATIO)));
      const leadRe = right[at] * left[at] + right[at + 1] * left[at + 1];
      const leadIm = right[at + 1] * left[at] - right[at] * left[at + 1];
      const squared = (grid.frequenciesHz[bin] / PHASE_CUE_TOP_HZ) ** 2;
      // The sine stands in for the angle, which is small here and would jump at ±π.
      const sine =
        leadIm / Math.sqrt(leadRe * leadRe + leadIm * leadIm + 1e-30) / (2 + 2 * squared * squared);
      const cosine = Math.sqrt(1 - sine * sine);
      // The direct paths are not needed again, so they become the corrections.
      left[at] = cosine * gain;
      left[at + 1] = sine * gain;
      right[at] = cosine / gain;
      right[at + 1] = -sine / gain;
    }
    forEachPlainPath(leftEar, (path) => multiplySpectrum(path, left));
    forEachPlainPath(leftEar + 1, (path) => multiplySpectrum(path, right));
  }
}
