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

/** Turns the two direct paths, which are not needed again, into their corrections. */
function writeCorrections(
  [left, right]: Float64Array[],
  [leftPower, rightPower]: Float64Array[],
  frequenciesHz: Float64Array,
): void {
  for (let bin = 0, at = 0; bin < frequenciesHz.length; bin++, at += 2) {
    const ratio = (rightPower[bin] + 1e-20) / (leftPower[bin] + 1e-20);
    const gain = Math.sqrt(Math.sqrt(clamp(ratio, 1 / MAX_POWER_RATIO, MAX_POWER_RATIO)));
    const leadRe = right[at] * left[at] + right[at + 1] * left[at + 1];
    const leadIm = right[at + 1] * left[at] - right[at] * left[at + 1];
    const squared = (frequenciesHz[bin] / PHASE_CUE_TOP_HZ) ** 2;
    // The sine stands in for the angle, which is small here and would jump at ±π.
    const sine = leadIm / Math.sqrt(leadRe * leadRe + leadIm * leadIm + 1e-30) / (2 + 2 * squared * squared);
    const cosine = Math.sqrt(1 - sine * sine);
    left[at] = cosine * gain;
    left[at + 1] = sine * gain;
    right[at] = cosine / gain;
    right[at + 1] = -sine / gain;
  }
}

/**
 * A turned head hears its two speakers differently, which would pull every image to one side. The function returned
 * corrects `filters` (drivers × ears) so that each listener's two direct paths agree in broad level and in low phase.
 */
export function createEarBalancer({
  frequenciesHz,
}: FrequencyGrid): (plant: TransferMatrix, shares: number[][], filters: TransferMatrix) => void {
  const bins = frequenciesHz.length;
  const directs = [0, 1].map(() => new Float64Array(2 * bins));
  const [power, running, ...powers] = [0, 1, 2, 3].map(() => new Float64Array(bins));
  return (plant, shares, filters) => {
    const plainDrivers = (ear: number): number[] =>
      shares[ear].flatMap((share, driver) => (share > 0 ? [driver] : []));
    for (let leftEar = 0; leftEar < plant.rows; leftEar += 2) {
      for (const [side, direct] of directs.entries()) {
        const ear = leftEar + side;
        direct.fill(0);
        for (const driver of plainDrivers(ear))
          addProduct(direct, plant.path(ear, driver), filters.path(driver, ear));
        smoothByOctaves(powerOf(direct, power), SMOOTHING_OCTAVES, powers[side], running);
      }
      writeCorrections(directs, powers, frequenciesHz);
      for (const [side, correction] of directs.entries()) {
        const ear = leftEar + side;
        for (const driver of plainDrivers(ear)) multiplySpectrum(filters.path(driver, ear), correction);
      }
    }
  };
}
