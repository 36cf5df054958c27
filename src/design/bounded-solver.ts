import { addScaled } from "../math/spectrum.ts";
import { TikhonovSolver } from "../math/tikhonov-solver.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";

/** Far above any plant's squared singular values, since plants are scaled to about 1. */
const LARGEST_BETA = 1e4;
const BISECTIONS = 12;
/** Few bins pass the bound, so they are gathered and searched this many at a time. */
const BATCH_BINS = 8;

/** [bin]: the most that any driver is asked for when every input is at full scale, max over rows of Σ|entry|. */
export function peakDrives(
  filters: TransferMatrix,
  peaks: Float64Array = new Float64Array(filters.bins),
  drives: Float64Array = new Float64Array(filters.bins),
): Float64Array {
  peaks.fill(0);
  for (let driver = 0; driver < filters.rows; driver++) {
    drives.fill(0);
    for (let input = 0; input < filters.columns; input++) {
      const path = filters.path(driver, input);
      for (let bin = 0; bin < drives.length; bin++) {
        drives[bin] += Math.sqrt(path[2 * bin] * path[2 * bin] + path[2 * bin + 1] * path[2 * bin + 1]);
      }
    }
    for (let bin = 0; bin < drives.length; bin++) if (drives[bin] > peaks[bin]) peaks[bin] = drives[bin];
  }
  return peaks;
}

function solveOnto(
  solver: TikhonovSolver,
  betas: Float64Array,
  base: TransferMatrix | undefined,
  scratch: Float64Array[],
): Float64Array {
  solver.solve(betas);
  if (base) addScaled(solver.solution.data, base.data, 1);
  return peakDrives(solver.solution, scratch[0], scratch[1]);
}

/**
 * The solver, with β raised at any bin just enough to keep the drive within a bound. Raising β gives up only
 * the ill-conditioned part, where scaling would colour everything.
 */
export class BoundedSolver extends TikhonovSolver {
  private readonly batch: TikhonovSolver;
  private readonly batchBase: TransferMatrix;
  private readonly betas: Float64Array;
  /** For `peakDrives`, over all bins and over a batch. */
  private readonly scratch: Float64Array[];
  private readonly batchScratch = [0, 1].map(() => new Float64Array(BATCH_BINS));

  constructor(points: number, drivers: number, inputs: number, bins: number) {
    super(points, drivers, inputs, bins);
    this.batch = new TikhonovSolver(points, drivers, inputs, BATCH_BINS);
    this.batchBase = new TransferMatrix(drivers, inputs, BATCH_BINS);
    this.betas = new Float64Array(bins);
    this.scratch = [0, 1].map(() => new Float64Array(bins));
  }

  /** Leaves `base` plus the solution in `solution`. `maxDrives` is linear, one for each bin. */
  solveBounded(beta: number, maxDrives: Float64Array, base?: TransferMatrix): void {
    this.prepare();
    const drives = solveOnto(this, this.betas.fill(beta), base, this.scratch);
    const over: number[] = [];
    for (let bin = 0; bin < drives.length; bin++) if (drives[bin] > maxDrives[bin]) over.push(bin);
    for (let start = 0; start < over.length; start += BATCH_BINS) {
      this.raiseBeta(over.slice(start, start + BATCH_BINS), beta, maxDrives, base);
    }
  }

  private raiseBeta(
    bins: number[],
    beta: number,
    maxDrives: Float64Array,
    base: TransferMatrix | undefined,
  ): void {
    const { batch } = this;
    bins.forEach((bin, slot) => {
      batch.plant.copyBin(slot, this.plant, bin);
      batch.target.copyBin(slot, this.target, bin);
      if (base) this.batchBase.copyBin(slot, base, bin);
    });
    batch.prepare();
    // Bisection in log β. `betas` always holds the upper ends, which keep within the bound.
    const betas = new Float64Array(BATCH_BINS).fill(LARGEST_BETA);
    const trials = new Float64Array(BATCH_BINS);
    let ratio = LARGEST_BETA / Math.max(beta, 1e-12);
    for (let step = 0; step < BISECTIONS; step++) {
      ratio = Math.sqrt(ratio);
      for (let slot = 0; slot < BATCH_BINS; slot++) trials[slot] = betas[slot] / ratio;
      const drives = solveOnto(batch, trials, base && this.batchBase, this.batchScratch);
      for (let slot = 0; slot < bins.length; slot++)
        if (drives[slot] <= maxDrives[bins[slot]]) betas[slot] = trials[slot];
    }
    const drives = solveOnto(batch, betas, base && this.batchBase, this.batchScratch);
    // Where `base` alone passes the bound, only scaling is left.
    bins.forEach((bin, slot) => {
      this.solution.copyBin(bin, batch.solution, slot, Math.min(1, maxDrives[bin] / drives[slot]));
    });
  }
}
