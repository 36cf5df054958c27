import type { Plant } from "../../../acoustics/plant.ts";
import { inverseRealFft, minimumPhase } from "../../../math/fft.ts";
import { applyDelay, type FrequencyGrid } from "../../../math/frequency-grid.ts";
import { peakOf } from "../../../math/samples.ts";
import { addScaled, multiplySpectrum, powerOf, smoothByOctaves } from "../../../math/spectrum.ts";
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
  const whitener = new Float64Array(2 * seat.transfer.bins);
  return (plant, flightSeconds, depths, filters) => {
    for (let input = 0; input < 2; input++) {
      const ear = 1 - input;
      const [own, other] = [filters.path(owners[input], input), filters.path(owners[ear], input)];
      const levelOf = (): Float64Array => {
        const power = powerOf(own);
        addScaled(power, powerOf(other), 1);
        return power;
      };
      const wanted = levelOf();
      whitener.set(whiteners[ear]);
      applyDelay(whitener, grid, -arrivalAt(plant, ear));
      own.set(plant.transfer.path(ear, owners[ear]));
      other.set(plant.transfer.path(ear, owners[input]));
      multiplySpectrum(own, whitener);
      multiplySpectrum(other, whitener);
      for (let at = 0; at < own.length; at++) {
        const depth = depths[ear][at >> 1];
        own[at] = depth * own[at] + (at & 1 ? 0 : 1 - depth);
        other[at] *= -depth;
      }
      const gains = levelOf();
      for (let bin = 0; bin < gains.length; bin++)
        gains[bin] = Math.sqrt(wanted[bin] / (gains[bin] + NOTCH_POWER));
      const common = minimumPhase(gains);
      applyDelay(common, grid, flightSeconds - arrivalAt(plant, input));
      multiplySpectrum(own, common);
      multiplySpectrum(other, common);
    }
  };
}
