import { addConjugateProduct, addProduct, multiplyByGains } from "./spectrum.ts";
import { LEAST_BETA, solvePair } from "./tikhonov-pair.ts";
import { TransferMatrix } from "./transfer-matrix.ts";

/**
 * Regularised least squares at every bin: X = (CᴴC + βI)⁻¹ Cᴴ T (Kirkeby et al. 1998), or the equal
 * Cᴴ (CCᴴ + βI)⁻¹ T when that is the smaller system. It is Cholesky's method with a whole spectrum in place
 * of each number, because the matrices are tiny and the bins many.
 *
 * Fill `plant` and call `prepare`. Then fill `target` and call `solve`, as often as needed.
 */
export class TikhonovSolver {
  /** C: points × drivers. */
  readonly plant: TransferMatrix;
  /** T: points × inputs. */
  readonly target: TransferMatrix;
  /** X: drivers × inputs. */
  readonly solution: TransferMatrix;
  private readonly isWide: boolean;
  /** The last βs, kept for two points and two drivers, which need no factors. */
  private readonly pairBetas: Float64Array | undefined;
  /** The lower triangle of CCᴴ or CᴴC. */
  private readonly gram: TransferMatrix;
  /** The lower triangle of L, where LLᴴ = gram + βI. */
  private readonly factor: TransferMatrix;
  /** [row][bin]: the reciprocals of L's diagonal. */
  private readonly pivots: Float64Array[];
  /** [bin]: the least β, which keeps a singular plant finite. */
  private readonly floors: Float64Array;
  private readonly work: TransferMatrix;

  constructor(points: number, drivers: number, inputs: number, bins: number) {
    const size = Math.min(points, drivers);
    this.isWide = points <= drivers;
    this.pairBetas = points === 2 && drivers === 2 ? new Float64Array(bins) : undefined;
    this.plant = new TransferMatrix(points, drivers, bins);
    this.target = new TransferMatrix(points, inputs, bins);
    this.solution = new TransferMatrix(drivers, inputs, bins);
    this.gram = new TransferMatrix(size, size, bins);
    this.factor = new TransferMatrix(size, size, bins);
    this.pivots = Array.from({ length: size }, () => new Float64Array(bins));
    this.floors = new Float64Array(bins);
    this.work = new TransferMatrix(size, inputs, bins);
  }

  prepare(): void {
    if (this.pairBetas) return;
    const { plant, gram, floors, isWide } = this;
    gram.data.fill(0);
    floors.fill(LEAST_BETA.floor);
    for (let row = 0; row < gram.rows; row++) {
      for (let column = 0; column <= row; column++) {
        const sum = gram.path(row, column);
        for (let term = 0; term < Math.max(plant.rows, plant.columns); term++) {
          if (isWide) addConjugateProduct(sum, plant.path(column, term), plant.path(row, term));
          else addConjugateProduct(sum, plant.path(term, row), plant.path(term, column));
        }
      }
      const diagonal = gram.path(row, row);
      for (let bin = 0; bin < floors.length; bin++) floors[bin] += LEAST_BETA.share * diagonal[2 * bin];
    }
  }

  /** `betas` holds β for each bin. Without it, the last ones and their factors are used again. */
  solve(betas?: Float64Array): void {
    if (this.pairBetas) {
      if (betas) this.pairBetas.set(betas);
      solvePair(this.plant, this.target, this.pairBetas, this.solution);
      return;
    }
    if (betas) this.factorise(betas);
    if (this.isWide) {
      this.work.data.set(this.target.data);
      this.substitute(this.work);
      this.applyAdjoint(this.work);
    } else {
      this.applyAdjoint(this.target);
      this.substitute(this.solution);
    }
  }

  private factorise(betas: Float64Array): void {
    const { factor, pivots, floors } = this;
    factor.data.set(this.gram.data);
    for (let row = 0; row < factor.rows; row++) {
      for (let column = 0; column <= row; column++) {
        const entry = factor.path(row, column);
        for (let known = 0; known < column; known++) {
          addConjugateProduct(entry, factor.path(column, known), factor.path(row, known), -1);
        }
        if (column < row) multiplyByGains(entry, pivots[column]);
      }
      const diagonal = factor.path(row, row);
      const pivot = pivots[row];
      for (let bin = 0; bin < pivot.length; bin++) {
        const beta = Math.max(betas[bin], floors[bin]);
        pivot[bin] = 1 / Math.sqrt(Math.abs(diagonal[2 * bin]) + beta);
      }
    }
  }

  /** values ← (LLᴴ)⁻¹ values, after `solve`, but not for a pair. With more points than drivers, LLᴴ is CᴴC + βI. */
  substitute(values: TransferMatrix): void {
    const { factor, pivots } = this;
    for (let input = 0; input < values.columns; input++) {
      for (let row = 0; row < factor.rows; row++) {
        const value = values.path(row, input);
        for (let known = 0; known < row; known++)
          addProduct(value, factor.path(row, known), values.path(known, input), -1);
        multiplyByGains(value, pivots[row]);
      }
      for (let row = factor.rows - 1; row >= 0; row--) {
        const value = values.path(row, input);
        for (let known = row + 1; known < factor.rows; known++) {
          addConjugateProduct(value, factor.path(known, row), values.path(known, input), -1);
        }
        multiplyByGains(value, pivots[row]);
      }
    }
  }

  /** solution ← Cᴴ values */
  private applyAdjoint(values: TransferMatrix): void {
    const { plant, solution } = this;
    solution.data.fill(0);
    for (let driver = 0; driver < plant.columns; driver++) {
      for (let input = 0; input < values.columns; input++) {
        for (let point = 0; point < plant.rows; point++) {
          addConjugateProduct(
            solution.path(driver, input),
            plant.path(point, driver),
            values.path(point, input),
          );
        }
      }
    }
  }
}
