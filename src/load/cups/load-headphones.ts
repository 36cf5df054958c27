import { EARLESS_HEADS, scatteringShape } from "../../acoustics/cups/earless-head.ts";
import { type HeadphoneAcoustics, SOLVED_HZ } from "../../acoustics/cups/headphone-acoustics.ts";
import { liningWarnings } from "../../acoustics/cups/lining.ts";
import { CalibratedCup, type MeasuredCup } from "../../acoustics/cups/measured-cup.ts";
import { cupJob, headJob, type SolverJob, wavenumbersOf } from "../../acoustics/cups/solver-job.ts";
import { EarfieldError } from "../../errors.ts";
import { readMeasuredCup } from "../../io/cups/responses.ts";
import { controlPointsOf, type Headphones } from "../../rig/schema/headphones-schema.ts";
import type { Loading } from "../load-options.ts";
import { loadTables } from "./tables.ts";

/** What a design for this cup needs solved. */
export function jobsFor(cup: Headphones, speedOfSound: number): [cup: SolverJob, head: SolverJob] {
  const points = controlPointsOf(cup);
  const wavenumbers = wavenumbersOf(SOLVED_HZ, speedOfSound);
  return [cupJob(cup, points, wavenumbers), headJob(EARLESS_HEADS[cup.earlessHead], points, wavenumbers)];
}

/** The file that `cup.measured` names, if it names one. */
export async function loadMeasuredCup(
  cup: Headphones,
  { readFile }: Loading,
): Promise<MeasuredCup | undefined> {
  if (cup.measured === undefined) return undefined;
  const counts = { drivers: cup.drivers.length, points: controlPointsOf(cup).length };
  return readMeasuredCup(await readFile(cup.measured), cup.measured, counts);
}

export async function loadHeadphones(
  cup: Headphones,
  speedOfSound: number,
  loading: Loading,
): Promise<{ headphones: HeadphoneAcoustics; warnings: string[] }> {
  // First, so that a bad file is refused before anything is solved.
  const measured = await loadMeasuredCup(cup, loading);
  const jobs = jobsFor(cup, speedOfSound);
  const [{ points, wavenumbers }] = jobs;
  const [simulated, scattered] = await loadTables(jobs, loading);
  const prototype = measured && new CalibratedCup(measured, cup, points, simulated, speedOfSound);
  const heard = prototype?.plantAt(SOLVED_HZ) ?? [];
  const plant = SOLVED_HZ.map((hz, bin) => (prototype?.covers(hz) ? heard[bin] : simulated[bin].slice()));
  const head = EARLESS_HEADS[cup.earlessHead];
  const scattering = wavenumbers.map((wavenumber, bin) => {
    const { order, modes } = scatteringShape(points, wavenumber, head);
    return { wavenumber, order, modes, coefficients: new Float32Array(scattered[bin]) };
  });
  const warnings = [...(prototype?.warnings ?? []), ...liningWarnings(cup, speedOfSound)];
  return { headphones: { points, plant, head, scattering }, warnings };
}

/** One cup's matrices, each [point][driver][re, im], at any frequencies. The head is not solved. */
export async function loadCupPlant(
  cup: Headphones,
  speedOfSound: number,
  frequenciesHz: readonly number[],
  loading: Loading,
): Promise<{ plant: Float64Array[]; warnings: string[] }> {
  const measured = await loadMeasuredCup(cup, loading);
  const [job] = jobsFor(cup, speedOfSound);
  if (!measured) {
    const { solveOnThreads } = await import("./solver-threads.ts");
    const [plant] = await solveOnThreads(
      [{ ...job, wavenumbers: wavenumbersOf(frequenciesHz, speedOfSound) }],
      loading,
    );
    return { plant, warnings: [] };
  }
  const [simulated] = await loadTables([job], loading);
  const prototype = new CalibratedCup(measured, cup, job.points, simulated, speedOfSound);
  const outside = frequenciesHz.find((hz) => !prototype.covers(hz));
  if (outside !== undefined) {
    throw new EarfieldError(
      `${measured.name} says nothing about ${outside} Hz. Give hertz from ${prototype.lowestHz} to ${Math.floor(prototype.highestHz)}.`,
    );
  }
  return { plant: prototype.plantAt(frequenciesHz), warnings: prototype.warnings };
}
