import type { Plant } from "../acoustics/plant.ts";
import { distance, unit } from "../geometry/vector.ts";
import { multiplySpectrum } from "../math/spectrum.ts";
import { TikhonovSolver } from "../math/tikhonov-solver.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import { solveBounded } from "./bounded-solve.ts";
import { balanceEars } from "./ear-balance.ts";
import { type PlainPlayback, writePlainFilters } from "./plain-playback.ts";
import { meanDirection } from "./plain-routing.ts";
import type { Profile, ProfileSettings } from "./profile.ts";
import { timbreEqualiser } from "./timbre.ts";

/** Trust in a path halves at this frequency when it arrives 60° from the ear's own speaker. */
const HAND_OVER_HZ = 5000;
/** Below this the room rules, and cancelling would only spend excursion. */
const BASS_HZ = 160;

/**
 * [ear][driver]: the reciprocal of each path's hand-over frequency. A head that is not the model's, or not quite
 * where it should be, shifts a path against the ear's own in proportion to how far apart their directions are.
 */
function handOverPeriods({ sources }: Plant, { shares }: PlainPlayback): number[] {
  return shares.flatMap((ofEar, ear) => {
    const own = unit(meanDirection(ofEar, sources[ear >> 1]));
    return sources[ear >> 1].map((source) => distance(unit(source), own) / HAND_OVER_HZ);
  });
}

/** Scales each ear's row to unit length, so that β ignores the ear's own resonances, then fades untrusted paths. */
function weighPlant(
  { plant, points, drivers }: TikhonovSolver,
  periods: number[],
  frequencyHz: number,
): void {
  for (let ear = 0; ear < points; ear++) {
    const start = 2 * ear * drivers;
    let energy = 1e-20;
    for (let at = start; at < start + 2 * drivers; at++) energy += plant[at] * plant[at];
    const scale = 1 / Math.sqrt(energy);
    for (let at = start; at < start + 2 * drivers; at += 2) {
      const relative = frequencyHz * periods[at >> 1];
      const cubed = relative * relative * relative;
      const weight = scale / (1 + cubed * cubed);
      plant[at] *= weight;
      plant[at + 1] *= weight;
    }
  }
}

/** The target is the opposite of what plain playback leaks to the wrong ears, and no change at the right one. */
function aimAgainstLeak(
  { plant, target, points, drivers }: TikhonovSolver,
  plain: Float64Array,
  depth: number,
): void {
  for (let ear = 0; ear < points; ear++) {
    for (let input = 0; input < points; input++) {
      let re = 0;
      let im = 0;
      for (let driver = 0; driver < drivers && input !== ear; driver++) {
        const c = 2 * (ear * drivers + driver);
        const p = 2 * (driver * points + input);
        re += plant[c] * plain[p] - plant[c + 1] * plain[p + 1];
        im += plant[c] * plain[p + 1] + plant[c + 1] * plain[p];
      }
      target[2 * (ear * points + input)] = -depth * re;
      target[2 * (ear * points + input) + 1] = -depth * im;
    }
  }
}

/**
 * For a listener whose head is unknown. It starts from plain playback P, which has the speakers' own timbre, and
 * adds the least that cancels the leak: H = P − C̄ᴴ(C̄C̄ᴴ + βI)⁻¹ · offdiag(C̄P). C̄ is the plant as far as heads
 * agree on it. Where they don't, a foreign head's filters do harm (Majdak et al. 2013), and H returns to P.
 */
export function createRobustProfile(
  seat: Plant,
  seatPlain: PlainPlayback,
  settings: ProfileSettings,
): Profile {
  const { grid, beta, maxDrive } = settings;
  const { rows: ears, columns: drivers, bins } = seat.transfer;
  const solver = new TikhonovSolver(ears, drivers, ears);
  const plainBin = new Float64Array(solver.solution.length);
  const driveLimits = new Float64Array(bins).fill(maxDrive);

  const cancel: Profile = (plant, plain, filters) => {
    const periods = handOverPeriods(plant, plain);
    for (let bin = 0; bin < bins; bin++) {
      const frequencyHz = grid.frequenciesHz[bin];
      const aboveBass = (frequencyHz / BASS_HZ) * (frequencyHz / BASS_HZ);
      plant.transfer.readBin(bin, solver.plant);
      filters.readBin(bin, plainBin);
      weighPlant(solver, periods, frequencyHz);
      aimAgainstLeak(solver, plainBin, 1 - 1 / (1 + aboveBass * aboveBass));
      solveBounded(solver, beta, driveLimits[bin], plainBin);
      filters.writeBin(bin, solver.solution);
    }
  };
  const writeBalancedPlain: Profile = (plant, plain, filters) => {
    writePlainFilters(plant, plain, grid, filters);
    balanceEars(plant.transfer, plain.shares, grid, filters);
  };

  // The equaliser is fixed at the seat, so that it does not change as the head moves.
  const atSeat = new TransferMatrix(drivers, ears, bins);
  writeBalancedPlain(seat, seatPlain, atSeat);
  const plainAtEars = seat.transfer.times(atSeat);
  cancel(seat, seatPlain, atSeat);
  const equaliser = timbreEqualiser(plainAtEars, seat.transfer.times(atSeat), grid);
  for (let bin = 0; bin < bins; bin++)
    driveLimits[bin] /= Math.hypot(equaliser[2 * bin], equaliser[2 * bin + 1]);

  return (plant, plain, filters) => {
    writeBalancedPlain(plant, plain, filters);
    cancel(plant, plain, filters);
    for (let driver = 0; driver < drivers; driver++) {
      for (let ear = 0; ear < ears; ear++) multiplySpectrum(filters.path(driver, ear), equaliser);
    }
  };
}
