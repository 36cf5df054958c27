import type { EarlessHead } from "../../acoustics/cups/earless-head.ts";
import { cupTransfer, type HeadphoneAcoustics, SOLVED_HZ } from "../../acoustics/cups/headphone-acoustics.ts";
import { TargetField } from "../../acoustics/cups/target-field.ts";
import { fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { addConjugateProduct, addScaled, multiplyByGains } from "../../math/spectrum.ts";
import { TikhonovSolver } from "../../math/tikhonov-solver.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";

const POWER_ITERATIONS = 12;
/** A layout controls the field while it misses less than this share of the energy, on average over directions. */
const CONTROLLED_ERROR = 0.45;
const PROBES = [-60, -20, 20, 60].flatMap((outward, ring) =>
  [20, 140, 260].map((turn) => fromSpherical(turn + 45 * ring, outward)),
);

/** [bin]: the sum over the rows of |entry|², for one column. */
export function columnEnergy(matrix: TransferMatrix, column = 0): Float64Array {
  const energy = new Float64Array(matrix.bins);
  for (let row = 0; row < matrix.rows; row++) {
    const path = matrix.path(row, column);
    for (let bin = 0; bin < energy.length; bin++)
      energy[bin] += path[2 * bin] * path[2 * bin] + path[2 * bin + 1] * path[2 * bin + 1];
  }
  return energy;
}

/** [bin]: σ²max, by power iteration. */
export function largestGains(plant: TransferMatrix): Float64Array {
  const drive = new TransferMatrix(plant.columns, 1, plant.bins);
  drive.data.forEach((_, at) => {
    drive.data[at] = 1 + 0.5 * Math.sin(Math.floor(at / 2 / plant.bins) ** 2);
  });
  let gains: Float64Array = new Float64Array(plant.bins);
  for (let step = 0; step < POWER_ITERATIONS; step++) {
    const scales = columnEnergy(drive).map((energy) => 1 / Math.sqrt(energy + 1e-300));
    for (let driver = 0; driver < plant.columns; driver++) multiplyByGains(drive.path(driver, 0), scales);
    const field = plant.times(drive);
    gains = columnEnergy(field);
    drive.data.fill(0);
    for (let driver = 0; driver < plant.columns; driver++) {
      for (let point = 0; point < plant.rows; point++)
        addConjugateProduct(drive.path(driver, 0), plant.path(point, driver), field.path(point, 0));
    }
  }
  return gains;
}

/** q = (GᴴG + βI)⁻¹ Gᴴ p for one cup, at the solved frequencies (Chun 2004, eq. 5.58). */
export class RiseSolver {
  /** G: control points × drivers. */
  readonly plant: TransferMatrix;
  /** Up to here, the drivers can reproduce the field. */
  readonly controlledHz: number;
  readonly head: EarlessHead;
  private readonly field: TargetField;
  private readonly solver: TikhonovSolver;

  /** β is `relativeBeta` · σ²max, which allows for real drivers' spread and bounds the drive at 1/(2√β). */
  constructor(acoustics: HeadphoneAcoustics, relativeBeta: number) {
    this.head = acoustics.head;
    this.field = new TargetField(acoustics);
    this.plant = cupTransfer(acoustics);
    this.solver = new TikhonovSolver(this.plant.rows, this.plant.columns, 1, this.plant.bins);
    this.solver.plant.data.set(this.plant.data);
    this.solver.prepare();
    this.solver.solve(largestGains(this.plant).map((gain) => relativeBeta * gain));

    const errors = new Float64Array(this.plant.bins);
    for (const probe of PROBES) {
      const target = this.targetOf(probe);
      const missed = this.plant.times(this.driveFor(target));
      addScaled(missed.data, target.data, -1);
      const wanted = columnEnergy(target);
      addScaled(
        errors,
        columnEnergy(missed).map((energy, bin) => energy / wanted[bin]),
        1 / PROBES.length,
      );
    }
    const lastControlled = errors.findLastIndex((error) => error < CONTROLLED_ERROR);
    this.controlledHz = SOLVED_HZ[Math.max(1, lastControlled)];
  }

  /** p: control points × 1, for a unit source at (front, up, outward) from the head's centre. */
  targetOf(source: Vector3): TransferMatrix {
    return this.field.at(source);
  }

  /** q: drivers × 1. */
  driveFor(target: TransferMatrix): TransferMatrix {
    this.solver.target.data.set(target.data);
    this.solver.solve();
    return this.solver.solution.clone();
  }
}
