import { bandMean, SEPARATION_BANDS_HZ, separationDb } from "../analysis/scores/measures.ts";
import { spectraOf } from "../design/fir.ts";
import { EarfieldError } from "../errors.ts";
import { fftGrid } from "../math/frequency-grid.ts";
import { nextPowerOfTwo } from "../math/scalar.ts";
import type { Measurement } from "./analyze-recording.ts";

/**
 * Gives the separation that the microphones heard in each band, with every echo counted. Plan the sweeps with no
 * `rig`, and with a driver for each input of the filters. Microphone i must be at the ear that wants input i.
 */
export function measuredSeparation({
  sampleRate,
  responses,
}: Pick<Measurement, "sampleRate" | "responses">): { lowHz: number; highHz: number; separationDb: number }[] {
  const [inputs, ears] = [responses.length, responses[0]?.length ?? 0];
  if (inputs < 2 || (ears !== inputs && (inputs !== 2 || ears % 2 !== 0 || ears === 0))) {
    throw new EarfieldError(
      `Separation needs two inputs or more and a microphone at each ear, not ${inputs} and ${ears}. Record every ear, left then right.`,
    );
  }
  const size = nextPowerOfTwo(responses[0][0].length);
  const grid = fftGrid(size, sampleRate);
  const atEars = spectraOf({ inputs, outputs: ears, sampleRate, taps: responses.flat() }, size);
  const curveDb = separationDb(atEars);
  return SEPARATION_BANDS_HZ.filter(([lowHz]) => lowHz < sampleRate / 2).map(([lowHz, highHz]) => ({
    lowHz,
    highHz: Math.min(highHz, sampleRate / 2),
    separationDb: bandMean(curveDb, grid, lowHz, highHz),
  }));
}
