import type { FrequencyGrid } from "../../math/frequency-grid.ts";
import { indices } from "../../math/samples.ts";
import { mean, powerToDb, standardDeviation } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";

/** The bands in which separation is reported. */
export const SEPARATION_BANDS_HZ = [
  [300, 2000],
  [2000, 4000],
  [4000, 16_000],
];
/** Third octaves from 200 Hz to 12.7 kHz. */
const COLOURATION_CENTRES_HZ = Array.from({ length: 19 }, (_, band) => 200 * 2 ** (band / 3));

/** The mean of `values` over the bins in a band, or the nearest bin's value if the band holds none. */
export function bandMean(
  values: Float64Array,
  { stepHz }: Required<FrequencyGrid>,
  lowHz: number,
  highHz: number,
): number {
  const last = Math.min(values.length - 1, Math.floor(highHz / stepHz));
  return mean(values.subarray(Math.min(last, Math.ceil(lowHz / stepHz)), last + 1));
}

/** Wanted power over the loudest unwanted, in dB, at each bin. */
function marginDb(wanted: Float64Array, unwanted: Float64Array[]): Float64Array {
  const loudest = new Float64Array(wanted.length / 2);
  for (const path of unwanted) {
    const power = powerOf(path);
    for (let bin = 0; bin < power.length; bin++) loudest[bin] = Math.max(loudest[bin], power[bin]);
  }
  return powerOf(wanted).map((power, bin) => powerToDb(power) - powerToDb(loudest[bin]));
}

/**
 * [ear][bin]: an input's level at the ear that wants it, over the loudest ear that does not, in dB. `atEars` is
 * ears × inputs. With a shared programme there are two inputs, each wanted by every ear on its side.
 */
export function separationByInputDb(atEars: TransferMatrix): Float64Array[] {
  const ears = indices(atEars.rows);
  return ears.map((ear) => {
    const input = ear % atEars.columns;
    const others = ears.filter((other) => other % atEars.columns !== input);
    return marginDb(
      atEars.path(ear, input),
      others.map((other) => atEars.path(other, input)),
    );
  });
}

/** The same, as the mean over the ears. */
export function separationDb(atEars: TransferMatrix): Float64Array {
  const byEar = separationByInputDb(atEars);
  return byEar[0].map((_, bin) => mean(byEar.map((curve) => curve[bin])));
}

/**
 * What one listener hears: each ear's own input over the loudest other input there, as the mean over both ears
 * and all bins. For a lone listener it equals the mean of `separationDb`.
 */
export function listenerSeparationDb(atEars: TransferMatrix, listener: number): number {
  const atEar = (ear: number): number => {
    const paths = indices(atEars.columns).map((input) => atEars.path(ear, input));
    const [wanted] = paths.splice(ear % atEars.columns, 1);
    return mean(marginDb(wanted, paths));
  };
  return (atEar(2 * listener) + atEar(2 * listener + 1)) / 2;
}

export interface SideAndCentre<Value> {
  /** For the left input alone. */
  side: Value;
  /** For the same signal in left and right. */
  centre: Value;
}

/** The change that the filters make at the first left ear, in the third octave around each centre, in dB. */
export function levelChangeDb(
  filtered: TransferMatrix,
  plain: TransferMatrix,
  grid: Required<FrequencyGrid>,
  centresHz: number[],
): SideAndCentre<number[]> {
  const change = (heard: (atEars: TransferMatrix) => Float64Array): number[] => {
    const [withDb, withoutDb] = [filtered, plain].map((atEars) => {
      const power = powerOf(heard(atEars));
      return centresHz.map((hz) => powerToDb(bandMean(power, grid, hz / 2 ** (1 / 6), hz * 2 ** (1 / 6))));
    });
    return withDb.map((level, band) => level - withoutDb[band]);
  };
  return {
    side: change((atEars) => atEars.path(0, 0)),
    centre: change((atEars) => atEars.path(0, 0).map((value, at) => value + atEars.path(0, 1)[at])),
  };
}

/** The standard deviation of that change, over third octaves. */
export function colourationDb(
  filtered: TransferMatrix,
  plain: TransferMatrix,
  grid: Required<FrequencyGrid>,
): SideAndCentre<number> {
  const topHz = grid.frequenciesHz[grid.frequenciesHz.length - 1];
  const centresHz = COLOURATION_CENTRES_HZ.filter((centreHz) => centreHz < topHz);
  const { side, centre } = levelChangeDb(filtered, plain, grid, centresHz);
  return { side: standardDeviation(side), centre: standardDeviation(centre) };
}
