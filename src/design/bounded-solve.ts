import { scaleInPlace } from "../math/spectrum.ts";
import type { TikhonovSolver } from "../math/tikhonov-solver.ts";

/** Far above any plant's squared singular values, since plants are scaled to about 1. */
const LARGEST_BETA = 1e4;
const BISECTIONS = 14;

/** The most that any driver is asked for when every input is at full scale: max over rows of Σ|entry|. */
export function peakDrive(matrix: Float64Array, inputs: number): number {
  let peak = 0;
  for (let row = 0; row < matrix.length; row += 2 * inputs) {
    let drive = 0;
    for (let at = row; at < row + 2 * inputs; at += 2) {
      drive += Math.sqrt(matrix[at] * matrix[at] + matrix[at + 1] * matrix[at + 1]);
    }
    if (drive > peak) peak = drive;
  }
  return peak;
}

function driveAt(solver: TikhonovSolver, beta: number, base: Float64Array | undefined): number {
  solver.solve(beta);
  if (base) for (let at = 0; at < base.length; at++) solver.solution[at] += base[at];
  return peakDrive(solver.solution, solver.inputs);
}

/**
 * Leaves `base` plus the solution in `solver.solution`, with β raised just enough to keep the drive within
 * `maxDrive`. Raising β gives up only the ill-conditioned part, where scaling would colour everything.
 */
export function solveBounded(
  solver: TikhonovSolver,
  beta: number,
  maxDrive: number,
  base?: Float64Array,
): void {
  solver.prepare();
  if (driveAt(solver, beta, base) <= maxDrive) return;
  let low = Math.max(beta, 1e-12);
  let high = LARGEST_BETA;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = Math.sqrt(low * high);
    if (driveAt(solver, middle, base) > maxDrive) low = middle;
    else high = middle;
  }
  const drive = driveAt(solver, high, base);
  if (drive > maxDrive) scaleInPlace(solver.solution, maxDrive / drive);
}
