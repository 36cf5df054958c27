import type { Vector3 } from "../geometry/vector.ts";

export type PlaneName = "horizontal" | "median" | "frontal";

/** How far the sound in the cup is from that of the real source. */
export interface CupErrors<Values> {
  /** E_LS = ‖p − Gq‖ / ‖p‖ over the control points (Chun 2004, eq. 8.1): 0 is exact, and silence scores 1. */
  leastSquaresError: Values;
  /** The mean size of the level error over the control points (after eq. 8.2). */
  levelErrorDb: Values;
  /** The size of the level error at `canalPoint` (eq. 8.3). */
  canalErrorDb: Values;
  /** The size of the error in the level difference between the two cups' `canalPoint`. */
  ildErrorDb: Values;
}

/** Errors are [direction][frequency], in the left cup. The right cup is its mirror image. */
export interface PlaneFigures extends CupErrors<number[][]> {
  name: PlaneName;
  /** Horizontal: from the front toward the left. Median: from the front, upward. Frontal: from the left, upward. */
  anglesDeg: number[];
  /** How much sooner the real source reaches the left ear from each direction, by the phase to 1 kHz (eq. 9.1). */
  itdMicroseconds: number[];
  /** The headphones' ITD less the real source's, for each direction. */
  itdErrorMicroseconds: number[];
}

export interface CupSummary {
  drivers: number;
  cupRadius: number;
  reflection: number;
  controlPoints: number;
  isMeasured: boolean;
}

/** The errors at the top level are [frequency], averaged over directions; for ILD, those off the median plane. */
export interface HeadphoneFigures extends CupErrors<number[]> {
  /** The rig's own name, if it has one. */
  name?: string;
  designCup: CupSummary;
  playbackCup: CupSummary;
  /** The filters played in the very cup that they were designed for, which flatters every figure. */
  isDesignCup: boolean;
  /** The control point nearest the ear canal, as (front, up, outward). */
  canalPoint: Vector3;
  sourceDistanceMetres: number;
  frequenciesHz: number[];
  /** The errors for each direction, in three planes. */
  planes: PlaneFigures[];
  /** Up to here, the mean E_LS stays under `controlledError`. 0 if it never is. */
  controlledHz: number;
  controlledError: number;
  /** The largest errors over the directions off the median plane. */
  worstItdError: { microseconds: number; percent: number };
  /** σmax / σmin of the playback cup's transfer matrix, at each of `frequenciesHz`. */
  conditionNumbers: number[];
  warnings: string[];
}

/** Its errors are curves over frequency, averaged over all directions, or for ILD those off the median plane. */
export interface HeadphoneAnalysis extends HeadphoneFigures {
  version: 1;
  kind: "headphones";
  advice: string[];
}
