import type { Plant } from "../../../acoustics/plant.ts";
import { distance, unit } from "../../../geometry/vector.ts";
import { addProduct, multiplyByGains, multiplySpectrum, powerOf } from "../../../math/spectrum.ts";
import { TransferMatrix } from "../../../math/transfer-matrix.ts";
import { BoundedSolver } from "../../bounded-solver.ts";
import { type PlainPlayback, startingPoint, writePlainFilters } from "../plain-playback.ts";
import { meanDirection } from "../plain-routing.ts";
import { createCausalWriter } from "./causal-pair.ts";
import { createEarBalancer } from "./ear-balance.ts";
import type { FilterWriter, Profile, ProfileSettings, Reference } from "./profile.ts";
import { ROOM_CENTRE_EMPHASIS, timbreEqualiser } from "./timbre.ts";

/** Trust in a path halves at this frequency when it arrives 60° from the ear's own speaker. */
const HAND_OVER_HZ = 5000;
/** Below this the room rules, and cancelling would only spend excursion. */
const BASS_HZ = 160;

const aboveBass = (frequencyHz: number): number => 1 - 1 / (1 + (frequencyHz / BASS_HZ) ** 4);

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
  plant: TransferMatrix,
  periods: number[],
  frequenciesHz: Float64Array,
  weighed: TransferMatrix,
): void {
  const scales = new Float64Array(plant.bins);
  for (let ear = 0; ear < plant.rows; ear++) {
    scales.fill(1e-20);
    for (let driver = 0; driver < plant.columns; driver++) {
      const path = plant.path(ear, driver);
      for (let bin = 0; bin < scales.length; bin++)
        scales[bin] += path[2 * bin] * path[2 * bin] + path[2 * bin + 1] * path[2 * bin + 1];
    }
    for (let bin = 0; bin < scales.length; bin++) scales[bin] = 1 / Math.sqrt(scales[bin]);
    for (let driver = 0; driver < plant.columns; driver++) {
      const path = plant.path(ear, driver);
      const result = weighed.path(ear, driver);
      const period = periods[ear * plant.columns + driver];
      for (let bin = 0; bin < scales.length; bin++) {
        const relative = frequenciesHz[bin] * period;
        const cubed = relative * relative * relative;
        const weight = scales[bin] / (1 + cubed * cubed);
        result[2 * bin] = path[2 * bin] * weight;
        result[2 * bin + 1] = path[2 * bin + 1] * weight;
      }
    }
  }
}

/** The target is the opposite of what plain playback leaks to the wrong ears, and no change at the right one. */
function aimAgainstLeak(
  { plant, target }: BoundedSolver,
  plain: TransferMatrix,
  shares: number[][],
  depths: Float64Array,
  strengths: number[],
): void {
  for (let ear = 0; ear < target.rows; ear++) {
    for (let input = 0; input < target.columns; input++) {
      if (input === ear) continue;
      const leak = target.path(ear, input);
      leak.fill(0);
      // A strength is found by ear for the shadow of one's own head, and says nothing of a neighbour's sound.
      const weight = input >> 1 === ear >> 1 ? -strengths[ear >> 1] : -1;
      shares[input].forEach((share, driver) => {
        if (share > 0) addProduct(leak, plant.path(ear, driver), plain.path(driver, input), weight);
      });
      multiplyByGains(leak, depths);
    }
  }
}

/** Gives a pair's filters their causal form, which cancels as deeply as the solver was asked to. */
function causalStep(
  seat: Plant,
  plain: PlainPlayback,
  depths: Float64Array,
  { grid, isCausal }: ProfileSettings,
): ((plant: Plant, reference: Reference, filters: TransferMatrix) => void) | undefined {
  const owners = plain.shares.map((ofEar) => ofEar.indexOf(Math.max(...ofEar)));
  if (!isCausal || seat.transfer.columns !== 2 || owners[0] === owners[1]) return undefined;
  const periods = handOverPeriods(seat, plain);
  const trusted = owners.map((driver, ear) =>
    depths.map((depth, bin) => depth / (1 + (grid.frequenciesHz[bin] * periods[2 * ear + 1 - driver]) ** 6)),
  );
  const write = createCausalWriter(seat, owners, grid);
  return (plant, { flightSeconds }, filters) => write(plant, flightSeconds, trusted, filters);
}

function prepare(
  seat: Plant,
  seatPlain: PlainPlayback,
  seatReference: Reference,
  settings: ProfileSettings,
): FilterWriter {
  const { grid, beta, strengths } = settings;
  const { rows: ears, columns: drivers, bins } = seat.transfer;
  const solver = new BoundedSolver(ears, drivers, ears, bins);
  // A lone driver, such as a subwoofer, could cancel only by falling silent.
  const depths = grid.frequenciesHz.map((frequencyHz) => (drivers < 2 ? 0 : aboveBass(frequencyHz)));
  const maxDrives = new Float64Array(bins);
  const equaliserGains = new Float64Array(bins).fill(1);
  const balanceEars = createEarBalancer(grid);
  const makeCausal = causalStep(seat, seatPlain, depths, settings);

  const cancel = (plant: Plant, plain: PlainPlayback, maxDrive: number, filters: TransferMatrix): void => {
    for (let bin = 0; bin < bins; bin++) maxDrives[bin] = maxDrive / equaliserGains[bin];
    weighPlant(plant.transfer, handOverPeriods(plant, plain), grid.frequenciesHz, solver.plant);
    aimAgainstLeak(solver, filters, plain.shares, depths, strengths);
    solver.solveBounded(beta, maxDrives, filters);
    filters.data.set(solver.solution.data);
  };
  const writeBalancedPlain = (
    plant: Plant,
    plain: PlainPlayback,
    reference: Reference,
    filters: TransferMatrix,
  ): void => {
    writePlainFilters(plant, plain, reference, grid, filters);
    balanceEars(plant.transfer, plain.shares, filters);
  };

  // The equaliser is fixed at the seat, so that it does not change as the head moves.
  const atSeat = new TransferMatrix(drivers, ears, bins);
  writeBalancedPlain(seat, startingPoint(seatPlain), seatReference, atSeat);
  const plainAtEars = seat.transfer.times(atSeat);
  cancel(seat, startingPoint(seatPlain), settings.maxDrive, atSeat);
  makeCausal?.(seat, seatReference, atSeat);
  const emphasis = makeCausal && ROOM_CENTRE_EMPHASIS;
  const equaliser = timbreEqualiser(plainAtEars, seat.transfer.times(atSeat), grid, emphasis);
  equaliserGains.set(powerOf(equaliser).map(Math.sqrt));

  return (plant, plain, reference, maxDrive, filters) => {
    const start = startingPoint(plain);
    writeBalancedPlain(plant, start, reference, filters);
    cancel(plant, start, maxDrive, filters);
    makeCausal?.(plant, reference, filters);
    for (let driver = 0; driver < drivers; driver++) {
      for (let ear = 0; ear < ears; ear++) multiplySpectrum(filters.path(driver, ear), equaliser);
    }
  };
}

/**
 * For a listener whose head is unknown. It starts from plain playback P, which has the speakers' own timbre, and
 * adds the least that cancels the leak: H = P − C̄ᴴ(C̄C̄ᴴ + βI)⁻¹ · offdiag(C̄P). C̄ is the plant as far as heads
 * agree on it. Where they don't, a foreign head's filters do harm (Majdak et al. 2013), and H returns to P.
 */
export const robustProfile: Profile = {
  prepare,
  reach: ({ frequenciesHz }) => frequenciesHz.map((hz) => aboveBass(hz) / (1 + (hz / HAND_OVER_HZ) ** 6)),
};
