import { minimumPhase } from "../../../math/fft.ts";
import type { FrequencyGrid } from "../../../math/frequency-grid.ts";
import { clamp } from "../../../math/scalar.ts";
import { addScaled, powerOf, smoothByOctaves } from "../../../math/spectrum.ts";
import type { TransferMatrix } from "../../../math/transfer-matrix.ts";

/** 0 would keep the timbre of a sound at one side, 1 that of a sound in the centre. Voices are in the centre. */
const CENTRE_EMPHASIS = 0.65;
/** Cancelling echoes too takes more from the centre. This colours the centre and the sides about equally. */
export const ROOM_CENTRE_EMPHASIS = 0.9;
const SMOOTHING_OCTAVES = 1 / 3;
const HEARING_HZ = { low: 100, high: 12_700 };

/** The power at all the ears, by bin, when every input carries the same signal. */
function centrePower(atEars: TransferMatrix): Float64Array {
  const power = new Float64Array(atEars.bins);
  for (let ear = 0; ear < atEars.rows; ear++) addScaled(power, powerOf(atEars.rowSum(ear)), 1);
  return power;
}

/** The mean of `values` as pink noise weighs them. */
function pinkMean(values: Float64Array, { frequenciesHz }: FrequencyGrid): number {
  let sum = 0;
  let weights = 0;
  frequenciesHz.forEach((frequencyHz, bin) => {
    if (frequencyHz < HEARING_HZ.low || frequencyHz > HEARING_HZ.high) return;
    sum += values[bin] / frequencyHz;
    weights += 1 / frequencyHz;
  });
  return sum / weights;
}

/**
 * Cancelling the far speaker also removes what it added to a centred sound: bass, and a dip near 2 kHz. This is
 * the one minimum-phase equaliser, for all paths, that puts most of that back. Both arguments are ears × inputs.
 */
export function timbreEqualiser(
  plain: TransferMatrix,
  cancelled: TransferMatrix,
  grid: FrequencyGrid,
  centreEmphasis = CENTRE_EMPHASIS,
): Float64Array {
  const wanted = smoothByOctaves(centrePower(plain), SMOOTHING_OCTAVES);
  const reached = smoothByOctaves(centrePower(cancelled), SMOOTHING_OCTAVES);
  const logGains = wanted.map((power, bin) => {
    const ratio = (power + 1e-12) / (reached[bin] + 1e-12);
    return (centreEmphasis / 2) * Math.log(clamp(ratio, 0.2, 5));
  });
  const level = pinkMean(logGains, grid);
  return minimumPhase(logGains.map((logGain) => Math.exp(logGain - level)));
}

/** The level at the ears of pink noise that is half common to the inputs and half their own, as music is. */
export function programmeLevel(atEars: TransferMatrix, grid: FrequencyGrid): number {
  const power = centrePower(atEars);
  for (let ear = 0; ear < atEars.rows; ear++) {
    for (let input = 0; input < atEars.columns; input++)
      addScaled(power, powerOf(atEars.path(ear, input)), 1);
  }
  return Math.sqrt(pinkMean(power, grid));
}
