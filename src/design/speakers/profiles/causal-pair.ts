import type { Plant } from "../../../acoustics/plant.ts";
import { inverseRealFft, minimumPhase } from "../../../math/fft.ts";
import { applyDelay, type FrequencyGrid } from "../../../math/frequency-grid.ts";
import { peakOf } from "../../../math/samples.ts";
import { multiplySpectrum, powerOf, smoothByOctaves } from "../../../math/spectrum.ts";
import type { TransferMatrix } from "../../../math/transfer-matrix.ts";

const WHITENING_OCTAVES = 1 / 3;
/** Added to the power of the adjugate's column, which is about 1, so that no notch is filled by more than 20 dB. */
const NOTCH_POWER = 0.01;
/** A path's peak is looked for this near to where the model has it. */
const PEAK_REACH_SECONDS = 0.0005;
/** A path is not raised from further below its strongest band than this, as a power. */
const WHITENING_FLOOR = 1e-5;

/** Takes the speaker's, the ear's and the microphone's response out of a path, so that it starts with a unit pulse. */
function whitenerOf(path: Float64Array, arrivalSeconds: number, grid: Required<FrequencyGrid>): Float64Array {
  const power = smoothByOctaves(powerOf(path), WHITENING_OCTAVES);
  const floor = WHITENING_FLOOR * peakOf(power) + 1e-30;
  const whitener = minimumPhase(power.map((value) => 1 / Math.sqrt(value + floor)));
  const white = whitener.slice();
  multiplySpectrum(white, path);
  applyDelay(white, grid, -arrivalSeconds);
  const pulse = inverseRealFft(white);
  const framesPerSecond = pulse.length * grid.stepHz;
  const reach = Math.round(PEAK_REACH_SECONDS * framesPerSecond);
  const at = (frame: number): number => pulse.at(frame) ?? 0;
  let peak = 0;
  for (let frame = -reach; frame <= reach; frame++)
    if (Math.abs(at(frame)) > Math.abs(at(peak))) peak = frame;
  applyDelay(whitener, grid, -peak / framesPerSecond, at(peak) < 0 ? -1 : 1);
  return whitener;
}

/** Turns a column into the adjugate's, before g, and writes the |g| that gives it back its level into `gains`. */
function takeAdjugate(
  own: Float64Array,
  other: Float64Array,
  direct: Float64Array,
  leak: Float64Array,
  whitener: Float64Array,
  depths: Float64Array,
  gains: Float64Array,
): void {
  for (let bin = 0, re = 0, im = 1; bin < gains.length; bin++, re += 2, im += 2) {
    const wanted = own[re] ** 2 + own[im] ** 2 + other[re] ** 2 + other[im] ** 2;
    const scaleRe = depths[bin] * whitener[re];
    const scaleIm = depths[bin] * whitener[im];
    own[re] = direct[re] * scaleRe - direct[im] * scaleIm + 1 - depths[bin];
    own[im] = direct[re] * scaleIm + direct[im] * scaleRe;
    other[re] = leak[im] * scaleIm - leak[re] * scaleRe;
    other[im] = -leak[re] * scaleIm - leak[im] * scaleRe;
    const power = own[re] ** 2 + own[im] ** 2 + other[re] ** 2 + other[im] ** 2;
    gains[bin] = Math.sqrt(wanted / (power + NOTCH_POWER));
  }
}

/** Rewrites `filters` (drivers × ears) in place. `depths` is [ear][bin]: the share of the leak to that ear to cancel. */
export type CausalWriter = (
  plant: Plant,
  flightSeconds: number,
  depths: Float64Array[],
  filters: TransferMatrix,
) => void;

/**
 * The inverse of a room rings before the sound, because of the factor 1 / det C that a column's two filters share.
 * Silence at the other ear needs only their ratio, which the adjugate gives, and that is causal. So each column keeps
 * the solver's level and takes the adjugate's ratio, with a common factor g of minimum phase:
 *
 *     own = g · (1 + d (A − 1)),   other = −g · d · B.
 *
 * A and B are the whitened paths to the other ear, from its own speaker and from this one. They leave 1 − d of the leak.
 * `owners` is [ear]: its own driver.
 */
export function createCausalWriter(
  seat: Plant,
  owners: number[],
  grid: Required<FrequencyGrid>,
): CausalWriter {
  const arrivalAt = ({ arrivalSeconds }: Plant, ear: number): number => arrivalSeconds[2 * ear + owners[ear]];
  const whiteners = owners.map((driver, ear) =>
    whitenerOf(seat.transfer.path(ear, driver), arrivalAt(seat, ear), grid),
  );
  const { bins } = seat.transfer;
  const [whitener, common] = [0, 1].map(() => new Float64Array(2 * bins));
  const gains = new Float64Array(bins);
  return (plant, flightSeconds, depths, filters) => {
    for (let input = 0; input < 2; input++) {
      const ear = 1 - input;
      const [own, other] = [filters.path(owners[input], input), filters.path(owners[ear], input)];
      const [direct, leak] = [plant.transfer.path(ear, owners[ear]), plant.transfer.path(ear, owners[input])];
      whitener.set(whiteners[ear]);
      applyDelay(whitener, grid, -arrivalAt(plant, ear));
      takeAdjugate(own, other, direct, leak, whitener, depths[ear], gains);
      minimumPhase(gains, common);
      applyDelay(common, grid, flightSeconds - arrivalAt(plant, input));
      multiplySpectrum(own, common);
      multiplySpectrum(other, common);
    }
  };
}
