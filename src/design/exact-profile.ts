import { applyDelay } from "../math/frequency-grid.ts";
import { TikhonovSolver } from "../math/tikhonov-solver.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import { solveBounded } from "./bounded-solve.ts";
import type { Profile, ProfileSettings } from "./profile.ts";

const SCALING_TOP_HZ = 16_000;

/** β means the same for every plant once that is scaled to a mean square of 1 up to 16 kHz. */
export function unitScale(transfer: TransferMatrix, stepHz: number): number {
  const bins = Math.min(transfer.bins, Math.floor(SCALING_TOP_HZ / stepHz) + 1);
  const { data } = transfer;
  let energy = 0;
  for (let start = 0; start < data.length; start += 2 * transfer.bins) {
    for (let at = start; at < start + 2 * bins; at++) energy += data[at] * data[at];
  }
  return energy > 0 ? Math.sqrt((transfer.rows * transfer.columns * bins) / energy) : 1;
}

/** H = (CᴴC + βI)⁻¹ Cᴴ: each ear gets its own input, flat, and nothing else (Kirkeby et al. 1998). */
export function createExactProfile(
  ears: number,
  drivers: number,
  { grid, beta, maxDrive }: ProfileSettings,
): Profile {
  const solver = new TikhonovSolver(ears, drivers, ears);
  for (let ear = 0; ear < ears; ear++) solver.target[2 * ear * (ears + 1)] = 1;
  return ({ transfer }, { flightSeconds }, filters) => {
    const scale = unitScale(transfer, grid.stepHz);
    for (let bin = 0; bin < transfer.bins; bin++) {
      transfer.readBin(bin, solver.plant);
      for (let at = 0; at < solver.plant.length; at++) solver.plant[at] *= scale;
      solveBounded(solver, beta, maxDrive);
      filters.writeBin(bin, solver.solution);
    }
    for (let driver = 0; driver < drivers; driver++) {
      for (let ear = 0; ear < ears; ear++) applyDelay(filters.path(driver, ear), grid, flightSeconds);
    }
  };
}
