import { coverageWarnings } from "../acoustics/heads/coverage.ts";
import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { createPlantModel } from "../acoustics/plant.ts";
import { peakDrives } from "../design/bounded-solver.ts";
import { Designer } from "../design/designer.ts";
import { spectraOf } from "../design/fir.ts";
import { EarfieldError } from "../errors.ts";
import { type LoadOptions, loadRig } from "../load/load-rig.ts";
import { type FrequencyGrid, fftGrid } from "../math/frequency-grid.ts";
import { indices } from "../math/samples.ts";
import { gainToDb, mean, nextPowerOfTwo } from "../math/scalar.ts";
import { driversOf, type RigInput, seatsOf } from "../rig/rig.ts";
import { analyzeHeadphones } from "./analyze-headphones.ts";
import { expectedOf } from "./expected/expected.ts";
import type { Analysis, Figures, Separation } from "./figures.ts";
import { checkPlayback, describeHeads, isHeadName, sharesAHead, withEveryHead } from "./playback.ts";
import { adviceFor } from "./report/advice.ts";
import { measureArray } from "./scores/array-field.ts";
import { measureCondition } from "./scores/conditioning.ts";
import {
  bandMean,
  colourationDb,
  levelChangeDb,
  SEPARATION_BANDS_HZ,
  separationByInputDb,
  separationDb,
} from "./scores/measures.ts";
import { measureSweetSpot } from "./scores/sweet-spot.ts";

/** Twelfth octaves from 50 Hz to 16 kHz. */
const CURVE_HZ = indices(101).map((step) => 50 * 2 ** (step / 12));
const MIN_FFT_SECONDS = 0.08;

export interface AnalysisOptions extends LoadOptions {
  /**
   * The rig that really plays and listens, or just a head for every listener, such as "sphere" or "me.sofa".
   * By default, the rig that the filters were designed for.
   */
  playback?: RigInput;
}

/**
 * Designs filters for `rig`, and simulates what the finished filters deliver.
 *
 * @example
 * ```ts
 * import { analyzeRig, htmlReport, placeSpeakers, reportSections } from "earfield/analysis";
 *
 * const candidates = [60, 30, 10, -10, -30, -60].map((azimuth) => ({ azimuth }));
 * const { positions } = await placeSpeakers({ speakers: candidates }, { choose: 2, bands: [[300, 4000]] });
 * const speakers = positions.map((position) => ({ position }));
 * const analysis = await analyzeRig({ speakers }, { playback: "sphere" });
 * export const html = htmlReport("My desk", reportSections(analysis));
 * ```
 */
export async function analyzeRig(rig: RigInput, options: AnalysisOptions = {}): Promise<Analysis> {
  const design = await loadRig(rig, options);
  const { playback } = options;
  if (playback === undefined) return analyzeLoaded(design, design);
  const isHead = typeof playback === "string" && isHeadName(playback);
  return analyzeLoaded(
    design,
    await loadRig(isHead ? withEveryHead(design.rig, playback) : playback, options),
  );
}

function aboutZero(values: number[]): number[] {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

function summarisers(grid: Required<FrequencyGrid>, topHz: number) {
  const frequenciesHz = CURVE_HZ.filter((hz) => hz < topHz);
  const curveOf = (values: Float64Array): number[] =>
    frequenciesHz.map((hz) => bandMean(values, grid, hz / 2 ** (1 / 12), hz * 2 ** (1 / 12)));
  const separationOf = (withDb: Float64Array, withoutDb: Float64Array): Separation => ({
    bands: SEPARATION_BANDS_HZ.map(([lowHz, highHz]) => ({
      lowHz,
      highHz: Math.min(highHz, topHz),
      separationDb: bandMean(withDb, grid, lowHz, highHz),
      plainSeparationDb: bandMean(withoutDb, grid, lowHz, highHz),
    })),
    separationDb: curveOf(withDb),
    plainSeparationDb: curveOf(withoutDb),
  });
  return { frequenciesHz, curveOf, separationOf };
}

export function analyzeLoaded(
  design: LoadedRig,
  playback: LoadedRig,
  onProgress: (fraction: number) => void = () => {},
): Analysis {
  const { rig } = design;
  const { kind } = driversOf(rig);
  if (kind === "binaural") {
    throw new EarfieldError(
      "Ordinary headphones have no filters to analyse. Choose speakers or RISE headphones.",
    );
  }
  checkPlayback(rig, playback.rig);
  if (kind === "cups") return analyzeHeadphones(design, playback, onProgress);
  // An audition is a way of listening to the rig, and no part of what is scored.
  const scored = { ...design, rig: { ...rig, audition: undefined } };
  const designer = new Designer(scored);
  onProgress(0.3);
  const fftSize = nextPowerOfTwo(Math.max(designer.shape.tapCount, MIN_FFT_SECONDS * rig.sampleRate));
  const grid = fftGrid(fftSize, rig.sampleRate);
  const model = createPlantModel(playback, grid);
  const plant = model.plantAt(seatsOf(playback.rig)).transfer;
  const filters = spectraOf(designer.driverFilters(), fftSize);
  const [filtered, plain] = [plant.times(filters), plant.times(designer.wiring(grid))];
  const { frequenciesHz, curveOf, separationOf } = summarisers(grid, rig.sampleRate / 2);
  const plainByEar = separationByInputDb(plain);
  const changeDb = levelChangeDb(filtered, plain, grid, frequenciesHz);
  const coverage = playback === design ? [] : coverageWarnings(playback);
  const figures: Figures = {
    expected: expectedOf(scored, playback, designer),
    name: rig.name,
    profile: rig.design.profile,
    programme: rig.programme,
    designHead: describeHeads(rig, designer.headNames),
    listeningHead: describeHeads(playback.rig, model.headNames),
    isDesignHead: sharesAHead(design, playback),
    ...(playback.room && { isRoomMeasured: true }),
    frequenciesHz,
    ...separationOf(separationDb(filtered), separationDb(plain)),
    ears: separationByInputDb(filtered).map((withDb, ear) => separationOf(withDb, plainByEar[ear])),
    colourationDb: colourationDb(filtered, plain, grid),
    colourationCurvesDb: { side: aboutZero(changeDb.side), centre: aboutZero(changeDb.centre) },
    boostDb: designer.boostDb,
    boostCurveDb: curveOf(peakDrives(filters).map(gainToDb)).map(
      (decibels) => decibels - designer.headroomDb,
    ),
    condition: measureCondition(rig, plant, grid.stepHz, frequenciesHz),
    sweetSpot: measureSweetSpot(playback, filters, grid.stepHz, (done) => onProgress(0.6 + 0.4 * done)),
    array: measureArray(rig, playback, filters, grid.stepHz),
    warnings: [...new Set([...designer.warnings, ...playback.warnings, ...model.warnings, ...coverage])],
  };
  return { version: 1, kind: "speakers", ...figures, advice: adviceFor(figures) };
}
