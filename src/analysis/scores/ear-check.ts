import { solveCup } from "../../acoustics/cups/cup.ts";
import { canalInCup } from "../../acoustics/cups/ear-in-cup.ts";
import { canalOnHead } from "../../acoustics/cups/ear-on-head.ts";
import type { SeatedEar } from "../../acoustics/cups/ear-seat.ts";
import { EARLESS_HEAD, solveEarlessHead } from "../../acoustics/cups/earless-head.ts";
import { TargetField } from "../../acoustics/cups/target-field.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { mean, powerToDb } from "../../math/scalar.ts";
import { type Cup, DRIVER_LAYOUTS, layoutOf, towardCup } from "../../rig/cup-geometry.ts";
import { EAR_SOURCES, ITD_HZ } from "./ear-score.ts";

/** A pinna really adds up to about 0.05 dB here, and an open canal 0.1 dB. */
const SOLVER_TOLERANCE_DB = 0.15;
const DESIGN_TOLERANCE_DB = 0.2;
/** Just off the floor, where the solvers of the bare head and the empty cup are accurate. */
const BARE_HEIGHT_METRES = 0.002;

/** At a frequency so low that an ear should change nothing. */
export interface EarCheck {
  frequencyHz: number;
  /** What the ear changes in the level of real sources. No filter takes part. */
  onHeadDb: number;
  /** What the ear changes in the level in the cup, with an absorbing wall. No filter takes part. */
  inCupDb: number;
  /** The level error of the headphones. */
  designDb: number;
  /** With "solver", the mesh was not solved soundly, and the errors say nothing about the design. */
  fault: "none" | "solver" | "design";
}

/** Of [case][re, im]. Cases from all sides cancel what an ear adds to the path from any one of them. */
const meanLevelDb = (pressures: ArrayLike<number>): number =>
  mean(
    Array.from({ length: pressures.length / 2 }, (_, at) =>
      powerToDb(pressures[2 * at] ** 2 + pressures[2 * at + 1] ** 2),
    ),
  );

/** Compares the ear's solver with those of the bare head and the empty cup. `designDb` is at the first of `ITD_HZ`. */
export function checkEar(
  ear: SeatedEar,
  cup: Cup,
  speedOfSound: number,
  designDb: number,
  head = EARLESS_HEAD,
): EarCheck {
  const [frequencyHz] = ITD_HZ;
  const wavenumber = (2 * Math.PI * frequencyHz) / speedOfSound;
  const points: Vector3[] = [[ear.canal[0], ear.canal[1], Math.max(ear.canal[2], BARE_HEIGHT_METRES)]];
  const sources = EAR_SOURCES.map((source) => towardCup(source, 0));
  const bare = new TargetField({
    head,
    points,
    scattering: [solveEarlessHead(points, wavenumber, head)],
  });
  const onHeadDb =
    meanLevelDb(canalOnHead(ear, sources, wavenumber, head)) -
    meanLevelDb(sources.flatMap((source) => [...bare.at(source).data]));
  // In a hard cup, the air that the ear displaces would count.
  const lined = { ...cup, reflection: 0, drivers: layoutOf(DRIVER_LAYOUTS[45]) };
  const inCupDb =
    meanLevelDb(canalInCup(ear, lined, wavenumber)) - meanLevelDb(solveCup(lined, points, wavenumber));
  const isSolved = Math.max(Math.abs(onHeadDb), Math.abs(inCupDb)) <= SOLVER_TOLERANCE_DB;
  const designFault = designDb <= DESIGN_TOLERANCE_DB ? "none" : "design";
  return { frequencyHz, onHeadDb, inCupDb, designDb, fault: isSolved ? designFault : "solver" };
}
