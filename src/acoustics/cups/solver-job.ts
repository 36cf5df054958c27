import type { Vector3 } from "../../geometry/vector.ts";
import type { Cup } from "../../rig/cup-geometry.ts";
import { solveCup } from "./cup.ts";
import { type EarlessHead, solveEarlessHead } from "./earless-head.ts";
import { liningAdmittance, wallAdmittance } from "./wall-losses.ts";

/** Raise it whenever the solver's results or their layout change: stored tables are then solved again. */
const SOLVER_VERSION = 1;

/** One body to solve, with everything that affects the result and nothing else. Plain data. */
export type SolverJob = { points: readonly Vector3[]; wavenumbers: readonly number[] } & (
  | { cup: Cup }
  | { head: EarlessHead }
);

/** [wavenumber]: what `solveCup` gives, or the coefficients from `solveEarlessHead`. */
export type SolvedTable = Float64Array[];

export const wavenumbersOf = (frequenciesHz: readonly number[], speedOfSound: number): number[] =>
  frequenciesHz.map((frequencyHz) => (2 * Math.PI * frequencyHz) / speedOfSound);

export function cupJob(cup: Cup, points: readonly Vector3[], wavenumbers: readonly number[]): SolverJob {
  const { cupRadius, rimHeight, driverRadius, reflection } = cup;
  const drivers = cup.drivers.map(({ polar, angle }) => ({ polar, angle: ((angle % 360) + 360) % 360 }));
  return { cup: { drivers, cupRadius, rimHeight, driverRadius, reflection }, points, wavenumbers };
}

export function headJob(
  head: EarlessHead,
  points: readonly Vector3[],
  wavenumbers: readonly number[],
): SolverJob {
  return { head, points, wavenumbers };
}

/** The wall's admittances, if they are not the lining's alone. A lined cup's key does not depend on the losses. */
function lossesOf(job: SolverJob): number[] {
  if (!("cup" in job)) return [];
  const admittances = job.wavenumbers.map((wavenumber) => wallAdmittance(job.cup, wavenumber));
  return admittances.some((admittance) => admittance > liningAdmittance(job.cup)) ? admittances : [];
}

/** Equal for jobs with equal results. Numbers are rounded, since engines differ in a sine's last digit. */
export function keyOf(job: SolverJob): string {
  return JSON.stringify([SOLVER_VERSION, job, ...lossesOf(job)], (_, value) =>
    typeof value === "number" ? Number(value.toFixed(9)) : value,
  );
}

export function solveAt(job: SolverJob, bin: number): Float64Array {
  const wavenumber = job.wavenumbers[bin];
  if ("cup" in job) return solveCup(job.cup, job.points, wavenumber);
  return Float64Array.from(solveEarlessHead(job.points, wavenumber, job.head).coefficients);
}
