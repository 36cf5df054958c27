import type { Plant } from "../../../acoustics/plant.ts";
import { writeDelay } from "../../../math/frequency-grid.ts";
import { scaleInPlace } from "../../../math/spectrum.ts";
import type { TransferMatrix } from "../../../math/transfer-matrix.ts";
import { BoundedSolver } from "../../bounded-solver.ts";
import type { PlainPlayback } from "../plain-playback.ts";
import type { FilterWriter, Profile, ProfileSettings, Reference } from "./profile.ts";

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

function prepare(
  seat: Plant,
  _plain: PlainPlayback,
  _reference: Reference,
  { grid, beta, strengths }: ProfileSettings,
): FilterWriter {
  const { rows: ears, columns: drivers, bins } = seat.transfer;
  const solver = new BoundedSolver(ears, drivers, ears, bins);
  const maxDrives = new Float64Array(bins);
  return ({ transfer }, { shares }, { flightSeconds, plantScale }, maxDrive, filters) => {
    solver.plant.data.set(transfer.data);
    scaleInPlace(solver.plant.data, plantScale);
    solver.target.data.fill(0);
    for (let ear = 0; ear < ears; ear++) writeDelay(solver.target.path(ear, ear), grid, flightSeconds);
    solver.solveBounded(beta, maxDrives.fill(maxDrive));
    filters.data.set(solver.solution.data);
    // The speakers that an ear does not play from are the ones that cancel for it.
    shares.forEach((ofEar, ear) => {
      const strength = strengths[ear >> 1];
      ofEar.forEach((share, driver) => {
        if (share === 0 && strength !== 1) scaleInPlace(filters.path(driver, ear), strength);
      });
    });
    if (ears === 2 || strengths.every((strength) => strength === 1)) return;
    // Those speakers also keep the sound from the neighbours. So aim again, at what just the tuned ears now hear.
    const heard = solver.plant.times(filters);
    for (let input = 0; input < ears; input++) {
      if (strengths[input >> 1] === 1) continue;
      for (const ear of [input, input ^ 1]) solver.target.path(ear, input).set(heard.path(ear, input));
    }
    solver.solveBounded(beta, maxDrives);
    filters.data.set(solver.solution.data);
  };
}

/** H = (CᴴC + βI)⁻¹ Cᴴ: each ear gets its own input, flat, and nothing else (Kirkeby et al. 1998). */
export const exactProfile: Profile = {
  prepare,
  scaling:
    (_head, { stepHz }) =>
    ({ transfer }) =>
      unitScale(transfer, stepHz),
};
