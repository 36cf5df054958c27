import { columnEnergy, largestGains } from "../../design/cups/rise-solver.ts";
import { toRadians } from "../../geometry/vector.ts";
import { gainToDb } from "../../math/scalar.ts";
import { addConjugateProduct, addScaled, multiplyByGains, powerOf } from "../../math/spectrum.ts";
import { TikhonovSolver } from "../../math/tikhonov-solver.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { DriverPlace } from "../../rig/cup-geometry.ts";
import type { DriverField, DriverTable } from "./driver-table.ts";

/** s²: the variance of a driver's complex gain, if it is uniform within ±1 dB and ±5°. */
const DRIVER_VARIANCE = ((Math.LN10 / 20) ** 2 + toRadians(5) ** 2) / 3;

/** The mean difference in level of two complex normal values of equal power, whose coherence is 1 − `share`. */
export const levelErrorDb = (share: number): number => gainToDb(1 + Math.sqrt(share));

/** A cup with no drivers yet. The table's points are the control points, and then the ear's. */
export interface LayoutProblem {
  table: DriverTable;
  /** p: control points × directions. */
  controlTarget: TransferMatrix;
  /** t: the ear's points × directions. */
  earTarget: TransferMatrix;
  /** β over σ²max. */
  relativeBeta: number;
}

export interface LayoutError {
  /** [bin], as a mean over directions. */
  errorDb: number[];
  /** [driver]: the change in the mean of `errorDb`, for each degree of either angle. */
  slopes: DriverPlace[];
}

/** Points × drivers, for `points` of the table's points from `first` on. */
function plantOf(fields: DriverField[], first: number, { rows, bins }: TransferMatrix): TransferMatrix {
  const plant = new TransferMatrix(rows, fields.length, bins);
  fields.forEach(({ pressure }, driver) => {
    for (let row = 0; row < rows; row++)
      plant.path(row, driver).set(pressure.subarray(2 * bins * (first + row), 2 * bins * (first + row + 1)));
  });
  return plant;
}

/** plant · drive − target */
function missOf(plant: TransferMatrix, drive: TransferMatrix, target: TransferMatrix): TransferMatrix {
  const miss = plant.times(drive);
  addScaled(miss.data, target.data, -1);
  return miss;
}

/** Re(aᴴb) */
function realDot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/**
 * The level error that an unknown ear should expect, and its gradient.
 *
 * The drive is the design's own, q = A⁻¹Gᴴp with A = GᴴG + βI. At the ear's points it misses a share of the energy,
 * u = (‖Hq − t‖² + s² Σₙ ‖hₙ‖²|qₙ|²) / ‖t‖², where the sum is what the drivers' spread adds on average. An ear is taken
 * to be a random weighting of those points. What it hears and what it should hear are then complex normal, with a
 * coherence of 1 − u, and their levels differ by 20·log₁₀(1 + √u) dB on average.
 *
 * The gradient is by the adjoint method, with β held still. With w = ∂error/∂‖Hq − t‖² and
 * λ = w·A⁻¹(Hᴴ(Hq − t) + s²‖h‖²q), it is w·((Hq − t)qᴴ + s²H|q|²) for H, and −(Gq − p)λᴴ − Gλqᴴ for G.
 */
export function layoutError(problem: LayoutProblem, places: readonly DriverPlace[]): LayoutError {
  const { table, controlTarget, earTarget, relativeBeta } = problem;
  const { rows: controls, columns: directions, bins } = controlTarget;
  const fields = places.map((place) => table.at(place));
  const [plant, earPlant] = [plantOf(fields, 0, controlTarget), plantOf(fields, controls, earTarget)];
  const solver = new TikhonovSolver(controls, places.length, directions, bins);
  solver.plant.data.set(plant.data);
  solver.target.data.set(controlTarget.data);
  solver.prepare();
  solver.solve(largestGains(plant).map((gain) => relativeBeta * gain));
  const drive = solver.solution;

  const earMiss = missOf(earPlant, drive, earTarget);
  const spreads = places.map((_, driver) => columnEnergy(earPlant, driver).map((h) => DRIVER_VARIANCE * h));
  const errorDb = new Array<number>(bins).fill(0);
  const adjoint = new TransferMatrix(places.length, directions, bins);
  /** [driver][bin]: s² Σ w|q|², over directions. */
  const efforts = places.map(() => new Float64Array(bins));
  for (let direction = 0; direction < directions; direction++) {
    const wanted = columnEnergy(earTarget, direction);
    const powers = places.map((_, driver) => powerOf(drive.path(driver, direction)));
    const weights = columnEnergy(earMiss, direction).map((missed, bin) => {
      const spread = powers.reduce((sum, power, driver) => sum + power[bin] * spreads[driver][bin], 0);
      const share = (missed + spread) / wanted[bin];
      const root = Math.sqrt(share);
      errorDb[bin] += levelErrorDb(share) / directions;
      return 10 / Math.LN10 / (root * (1 + root) * wanted[bin] * directions * bins);
    });
    for (let point = 0; point < earMiss.rows; point++)
      multiplyByGains(earMiss.path(point, direction), weights);
    powers.forEach((power, driver) => {
      const sum = adjoint.path(driver, direction);
      sum.set(drive.path(driver, direction));
      multiplyByGains(sum, spreads[driver]);
      multiplyByGains(sum, weights);
      for (let point = 0; point < earMiss.rows; point++)
        addConjugateProduct(sum, earPlant.path(point, driver), earMiss.path(point, direction));
      for (let bin = 0; bin < bins; bin++)
        efforts[driver][bin] += DRIVER_VARIANCE * weights[bin] * power[bin];
    });
  }
  solver.substitute(adjoint);

  const controlMiss = missOf(plant, drive, controlTarget);
  const adjointField = plant.times(adjoint);
  const gradient = new TransferMatrix(controls + earMiss.rows, 1, bins);
  const slopes = fields.map(({ byPolar, byAngle }, driver) => {
    gradient.data.fill(0);
    for (let point = 0; point < controls; point++) {
      const sum = gradient.path(point, 0);
      for (let direction = 0; direction < directions; direction++) {
        addConjugateProduct(sum, adjoint.path(driver, direction), controlMiss.path(point, direction), -1);
        addConjugateProduct(sum, drive.path(driver, direction), adjointField.path(point, direction), -1);
      }
    }
    for (let point = 0; point < earMiss.rows; point++) {
      const sum = gradient.path(controls + point, 0);
      sum.set(earPlant.path(point, driver));
      multiplyByGains(sum, efforts[driver]);
      for (let direction = 0; direction < directions; direction++)
        addConjugateProduct(sum, drive.path(driver, direction), earMiss.path(point, direction));
    }
    return { polar: 2 * realDot(gradient.data, byPolar), angle: 2 * realDot(gradient.data, byAngle) };
  });
  return { errorDb, slopes };
}
