import { cupTransfer, SOLVED_HZ } from "../acoustics/cups/headphone-acoustics.ts";
import { TargetField } from "../acoustics/cups/target-field.ts";
import { type LoadedRig, loadedCupOf } from "../acoustics/loaded-rig.ts";
import { Designer } from "../design/designer.ts";
import { norm, toRadians, type Vector3 } from "../geometry/vector.ts";
import { conditionNumber } from "../math/condition.ts";
import { indices } from "../math/samples.ts";
import { towardCup } from "../rig/cup-geometry.ts";
import type {
  CupErrors,
  CupSummary,
  HeadphoneAnalysis,
  HeadphoneFigures,
  PlaneFigures,
  PlaneName,
} from "./headphone-figures.ts";
import { headphoneAdvice } from "./report/headphone-advice.ts";
import { createCupDrives } from "./scores/cup-drives.ts";
import { cupErrors, holdsToHz, itdMicroseconds, meanOverDirections, offMedian } from "./scores/cup-errors.ts";

/** Not the thesis's 15°, at which every source would fall on a node of the design and never between two. */
const ANGLES_DEG = indices(36).map((step) => 10 * step);
/** Unit vectors, so that the sources stand 1 m away as in the thesis. */
const PLANES: [PlaneName, (cos: number, sin: number) => Vector3][] = [
  ["horizontal", (cos, sin) => [cos, sin, 0]],
  ["median", (cos, sin) => [cos, 0, sin]],
  ["frontal", (cos, sin) => [0, cos, sin]],
];
/** The error is 6 dB below the sound. */
const CONTROLLED_ERROR = 0.5;
/** Filters at a low sample rate are not judged right up to their edge. */
const USABLE_SHARE_OF_RATE = 0.45;

function cupOf(loaded: LoadedRig) {
  const { cup, acoustics } = loadedCupOf(loaded);
  const summary: CupSummary = {
    drivers: cup.drivers.length,
    cupRadius: cup.cupRadius,
    reflection: cup.reflection,
    controlPoints: acoustics.points.length,
    isMeasured: cup.measured !== undefined,
  };
  return { acoustics, summary, plant: cupTransfer(acoustics) };
}

function worstItdError(planes: PlaneFigures[]): HeadphoneFigures["worstItdError"] {
  const errors = planes.flatMap((plane) => offMedian(plane, plane.itdErrorMicroseconds)).map(Math.abs);
  const itds = planes.flatMap((plane) => offMedian(plane, plane.itdMicroseconds)).map(Math.abs);
  return {
    microseconds: Math.max(...errors),
    percent: 100 * Math.max(...errors.map((error, at) => error / itds[at])),
  };
}

function headWarnings(design: LoadedRig, playback: LoadedRig): string[] {
  const [designed, played] = [design, playback].map((loaded) => loadedCupOf(loaded).cup.earlessHead);
  if (designed === played) return [];
  return [
    `The filters are for the "${designed}" head and are scored on the "${played}" one, which adds to these errors. Give both rigs the same headphones.earlessHead.`,
  ];
}

/** Plays the finished filters of `design` in the empty cup of `playback`, and compares with the real source. */
export function analyzeHeadphones(
  design: LoadedRig,
  playback: LoadedRig,
  onProgress: (fraction: number) => void,
): HeadphoneAnalysis {
  const [designed, played] = [cupOf(design), cupOf(playback)];
  const { points } = played.acoustics;
  const designer = new Designer(design);
  const drivesFor = createCupDrives(designer, design.rig, SOLVED_HZ);
  const target = new TargetField(played.acoustics);
  const ranges = points.map(norm);
  const canal = ranges.indexOf(Math.min(...ranges));
  const endBin = SOLVED_HZ.findLastIndex((hz) => hz <= USABLE_SHARE_OF_RATE * designer.sampleRate) + 1;
  // The first bin only stands in for 0 Hz.
  const shown = <Value>(byBin: readonly Value[]): Value[] => byBin.slice(1, endBin);

  const score = (source: Vector3) => {
    const [left, right] = drivesFor(source).map((drive, ear) => ({
      wanted: target.at(towardCup(source, ear)),
      heard: played.plant.times(drive),
    }));
    const [itd, heardItd] = (["wanted", "heard"] as const).map((field) =>
      itdMicroseconds(left[field].path(canal, 0), right[field].path(canal, 0), SOLVED_HZ),
    );
    return { ...cupErrors(left, right, canal), itd, itdError: heardItd - itd };
  };
  const planes = PLANES.map(([name, place], done): PlaneFigures => {
    const scores = ANGLES_DEG.map(toRadians).map((angle, step) => {
      onProgress(0.3 + (0.7 * (done + step / ANGLES_DEG.length)) / PLANES.length);
      return score(place(Math.cos(angle), Math.sin(angle)));
    });
    const rowsOf = (key: keyof CupErrors<unknown>): number[][] => scores.map((one) => shown(one[key]));
    return {
      name,
      anglesDeg: [...ANGLES_DEG],
      leastSquaresError: rowsOf("leastSquaresError"),
      levelErrorDb: rowsOf("levelErrorDb"),
      canalErrorDb: rowsOf("canalErrorDb"),
      ildErrorDb: rowsOf("ildErrorDb"),
      itdMicroseconds: scores.map(({ itd }) => itd),
      itdErrorMicroseconds: scores.map(({ itdError }) => itdError),
    };
  });

  const frequenciesHz = shown(SOLVED_HZ);
  const leastSquaresError = meanOverDirections(planes.flatMap((plane) => plane.leastSquaresError));
  const figures: HeadphoneFigures = {
    name: design.rig.name,
    designCup: designed.summary,
    playbackCup: played.summary,
    isDesignCup: designed.plant.data.every((value, at) => value === played.plant.data[at]),
    canalPoint: points[canal],
    sourceDistanceMetres: 1,
    frequenciesHz,
    leastSquaresError,
    levelErrorDb: meanOverDirections(planes.flatMap((plane) => plane.levelErrorDb)),
    canalErrorDb: meanOverDirections(planes.flatMap((plane) => plane.canalErrorDb)),
    ildErrorDb: meanOverDirections(planes.flatMap((plane) => offMedian(plane, plane.ildErrorDb))),
    planes,
    controlledHz: holdsToHz(frequenciesHz, leastSquaresError, CONTROLLED_ERROR),
    controlledError: CONTROLLED_ERROR,
    worstItdError: worstItdError(planes),
    conditionNumbers: shown(played.acoustics.plant).map((matrix) =>
      conditionNumber(matrix, played.plant.rows, played.plant.columns),
    ),
    warnings: [...new Set([...designer.warnings, ...playback.warnings, ...headWarnings(design, playback)])],
  };
  return { version: 1, kind: "headphones", ...figures, advice: headphoneAdvice(figures) };
}
