import type { TransferMatrix } from "./transfer-matrix.ts";

/** The least β is this much of the plant's power, and never zero, which keeps a singular plant finite. */
export const LEAST_BETA = { share: 1e-13, floor: 1e-200 };

/**
 * `TikhonovSolver`'s steps for two points and two drivers, bin by bin: X = Cᴴ (LLᴴ)⁻¹ T with C = [a b; c d].
 * A tracked pair is solved at every pose, and one pass over long spectra is several times as quick as thirty.
 */
export function solvePair(
  plant: TransferMatrix,
  target: TransferMatrix,
  betas: Float64Array,
  solution: TransferMatrix,
): void {
  const [a, b, c, d] = [plant.path(0, 0), plant.path(0, 1), plant.path(1, 0), plant.path(1, 1)];
  for (let input = 0; input < target.columns; input++) {
    const [upper, lower] = [target.path(0, input), target.path(1, input)];
    const [first, second] = [solution.path(0, input), solution.path(1, input)];
    for (let bin = 0, re = 0, im = 1; bin < plant.bins; bin++, re += 2, im += 2) {
      const aRe = a[re];
      const aIm = a[im];
      const bRe = b[re];
      const bIm = b[im];
      const cRe = c[re];
      const cIm = c[im];
      const dRe = d[re];
      const dIm = d[im];
      const upperPower = aRe * aRe + aIm * aIm + bRe * bRe + bIm * bIm;
      const lowerPower = cRe * cRe + cIm * cIm + dRe * dRe + dIm * dIm;
      const least = LEAST_BETA.floor + LEAST_BETA.share * (upperPower + lowerPower);
      const beta = Math.max(betas[bin], least);
      // CCᴴ + βI = [1 0; l 1] · diag(1 / upperPivot, 1 / lowerPivot) · [1 l*; 0 1]
      const crossRe = cRe * aRe + cIm * aIm + dRe * bRe + dIm * bIm;
      const crossIm = cIm * aRe - cRe * aIm + dIm * bRe - dRe * bIm;
      const upperPivot = 1 / (upperPower + beta);
      const lRe = crossRe * upperPivot;
      const lIm = crossIm * upperPivot;
      const lowerPivot = 1 / (Math.abs(lowerPower - lRe * crossRe - lIm * crossIm) + beta);
      const vRe = lowerPivot * (lower[re] - lRe * upper[re] + lIm * upper[im]);
      const vIm = lowerPivot * (lower[im] - lRe * upper[im] - lIm * upper[re]);
      const uRe = upperPivot * upper[re] - lRe * vRe - lIm * vIm;
      const uIm = upperPivot * upper[im] - lRe * vIm + lIm * vRe;
      first[re] = aRe * uRe + aIm * uIm + cRe * vRe + cIm * vIm;
      first[im] = aRe * uIm - aIm * uRe + cRe * vIm - cIm * vRe;
      second[re] = bRe * uRe + bIm * uIm + dRe * vRe + dIm * vIm;
      second[im] = bRe * uIm - bIm * uRe + dRe * vIm - dIm * vRe;
    }
  }
}
