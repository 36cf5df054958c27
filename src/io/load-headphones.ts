import { scatteringShape } from "../acoustics/headphones/earless-head.ts";
import { type HeadphoneAcoustics, SOLVED_HZ } from "../acoustics/headphones/headphone-acoustics.ts";
import {
  cupJob,
  headJob,
  type SolvedTable,
  type SolverJob,
  solveAt,
  wavenumbersOf,
} from "../acoustics/headphones/solver-job.ts";
import { SHIPPED_TABLES } from "../generated/rise-tables.ts";
import { controlPointsOf, type Headphones } from "../rig/headphones-schema.ts";
import { fromBase64 } from "./base64.ts";
import { decodeTable, tableName } from "./headphone-codec.ts";

async function loadTable(job: SolverJob): Promise<SolvedTable> {
  const shipped = await SHIPPED_TABLES[tableName(job)]?.();
  const table = shipped && (await decodeTable(job, fromBase64(shipped.BASE64)));
  return table ?? job.wavenumbers.map((_, bin) => solveAt(job, bin));
}

export async function loadHeadphones(cup: Headphones, speedOfSound: number): Promise<HeadphoneAcoustics> {
  const points = controlPointsOf(cup);
  const wavenumbers = wavenumbersOf(SOLVED_HZ, speedOfSound);
  const [plant, head] = await Promise.all(
    [cupJob(cup, points, wavenumbers), headJob(points, wavenumbers)].map(loadTable),
  );
  const scattering = wavenumbers.map((wavenumber, bin) => {
    const { order, modes } = scatteringShape(points, wavenumber);
    return { wavenumber, order, modes, coefficients: Float32Array.from(head[bin]) };
  });
  return { points, plant, scattering };
}
