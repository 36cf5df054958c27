import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { bandMean, colourationDb, separationDb } from "../src/analysis/scores/measures.ts";
import { spectraOf } from "../src/design/fir.ts";
import type { FilterMatrix } from "../src/dsp/filter-matrix.ts";
import { fftGrid } from "../src/math/frequency-grid.ts";
import { mean } from "../src/math/scalar.ts";
import { rawPlant } from "./raw-heads.ts";

const FFT_SIZE = 8192;

export const HEADLINE_BANDS_HZ = [
  [300, 2000],
  [2000, 4000],
  [4000, 16_000],
];
export const MAJDAK_BANDS_HZ = [
  [300, 8000],
  [300, 2000],
  [4000, 16_000],
];

/** Separation in each band, then side and centre colouration. `filters` are at the head's rate, or null for none. */
export function scoreOnHead(
  filters: FilterMatrix | null,
  set: HrirSet,
  azimuthsDeg: number[],
  bandsHz: number[][],
): number[] {
  const grid = fftGrid(FFT_SIZE, set.sampleRate);
  const plant = rawPlant(set, azimuthsDeg, FFT_SIZE);
  const atEars = filters ? plant.times(spectraOf(filters, FFT_SIZE)) : plant;
  const curve = separationDb(atEars);
  const { side, centre } = colourationDb(atEars, plant, grid);
  return [...bandsHz.map(([lowHz, highHz]) => bandMean(curve, grid, lowHz, highHz)), side, centre];
}

export const columnMeans = (rows: number[][]): number[] =>
  rows[0].map((_, column) => mean(rows.map((row) => row[column])));
