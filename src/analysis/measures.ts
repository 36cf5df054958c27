import type { FrequencyGrid } from "../math/frequency-grid.ts";
import { mean, powerToDb, standardDeviation } from "../math/scalar.ts";
import { powerOf } from "../math/spectrum.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";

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

/** [input][bin]: the level at the input's own ear over the loudest other ear, in dB. `atEars` is ears × inputs. */
export function separationByInputDb(atEars: TransferMatrix): Float64Array[] {
  return Array.from({ length: atEars.columns }, (_, input) => {
    const others = Array.from({ length: atEars.rows }, (_, ear) => powerOf(atEars.path(ear, input)));
    const [wanted] = others.splice(input, 1);
    return wanted.map(
      (power, bin) => powerToDb(power) - powerToDb(Math.max(...others.map((other) => other[bin]))),
    );
  });
}

/** The same, as the mean over the inputs. */
export function separationDb(atEars: TransferMatrix): Float64Array {
  const byInput = separationByInputDb(atEars);
  return byInput[0].map((_, bin) => mean(byInput.map((curve) => curve[bin])));
}

/**
 * The standard deviation, over third octaves, of the change that the filters make at the first left ear:
 * for the left input alone (side), and for both inputs (centre).
 */
export function colourationDb(
  filtered: TransferMatrix,
  plain: TransferMatrix,
  grid: Required<FrequencyGrid>,
): { side: number; centre: number } {
  const topHz = grid.frequenciesHz[grid.frequenciesHz.length - 1];
  const centresHz = COLOURATION_CENTRES_HZ.filter((centreHz) => centreHz < topHz);
  const spread = (heard: (atEars: TransferMatrix) => Float64Array): number => {
    const [withDb, withoutDb] = [filtered, plain].map((atEars) => {
      const power = powerOf(heard(atEars));
      return centresHz.map((hz) => powerToDb(bandMean(power, grid, hz / 2 ** (1 / 6), hz * 2 ** (1 / 6))));
    });
    return standardDeviation(withDb.map((level, band) => level - withoutDb[band]));
  };
  return {
    side: spread((atEars) => atEars.path(0, 0)),
    centre: spread((atEars) => atEars.path(0, 0).map((value, at) => value + atEars.path(0, 1)[at])),
  };
}
