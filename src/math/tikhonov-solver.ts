/**
 * Regularised least squares for one complex matrix at a time: X = (CᴴC + βI)⁻¹ Cᴴ T (Kirkeby et al. 1998),
 * or the equal Cᴴ (CCᴴ + βI)⁻¹ T when that is the smaller system. Cholesky, with no allocation.
 *
 * Fill `plant` and call `prepare`. Then fill `target` and call `solve`, as often as needed.
 * Every matrix is [row][column][re, im].
 */
export class TikhonovSolver {
  /** C: points × drivers. */
  readonly plant: Float64Array;
  /** T: points × inputs. */
  readonly target: Float64Array;
  /** X: drivers × inputs. */
  readonly solution: Float64Array;
  private readonly size: number;
  private readonly gram: Float64Array;
  /** Lower triangle of L, with the reciprocal of each diagonal entry. */
  private readonly factor: Float64Array;
  private readonly work: Float64Array;
  private trace = 0;

  constructor(
    readonly points: number,
    readonly drivers: number,
    readonly inputs: number,
  ) {
    this.size = Math.min(points, drivers);
    this.plant = new Float64Array(2 * points * drivers);
    this.target = new Float64Array(2 * points * inputs);
    this.solution = new Float64Array(2 * drivers * inputs);
    this.gram = new Float64Array(2 * this.size * this.size);
    this.factor = new Float64Array(this.gram.length);
    this.work = new Float64Array(this.target.length);
  }

  /** Forms the lower triangle of CCᴴ or CᴴC. */
  prepare(): void {
    const { plant, gram, size, drivers } = this;
    const wide = size === this.points;
    const vectorStride = wide ? 2 * drivers : 2;
    const termStride = wide ? 2 : 2 * drivers;
    const terms = wide ? drivers : this.points;
    this.trace = 0;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let re = 0;
        let im = 0;
        for (let term = 0; term < terms; term++) {
          const a = row * vectorStride + term * termStride;
          const b = column * vectorStride + term * termStride;
          re += plant[a] * plant[b] + plant[a + 1] * plant[b + 1];
          im += plant[a + 1] * plant[b] - plant[a] * plant[b + 1];
        }
        gram[2 * (row * size + column)] = re;
        gram[2 * (row * size + column) + 1] = wide ? im : -im;
      }
      this.trace += gram[2 * (row * size + row)];
    }
  }

  solve(beta: number): void {
    // The floor keeps a singular plant finite when β is 0.
    this.factorise(Math.max(beta, 1e-13 * this.trace, 1e-200));
    if (this.size === this.points) {
      for (let at = 0; at < this.work.length; at++) this.work[at] = this.target[at];
      this.substitute(this.work);
      this.applyAdjoint(this.work);
    } else {
      this.applyAdjoint(this.target);
      this.substitute(this.solution);
    }
  }

  private factorise(beta: number): void {
    const { gram, factor, size } = this;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        const at = 2 * (row * size + column);
        let re = gram[at];
        let im = gram[at + 1];
        for (let a = 2 * row * size, b = 2 * column * size; a < at; a += 2, b += 2) {
          re -= factor[a] * factor[b] + factor[a + 1] * factor[b + 1];
          im -= factor[a + 1] * factor[b] - factor[a] * factor[b + 1];
        }
        if (column === row) {
          factor[at] = 1 / Math.sqrt(Math.max(re, 0) + beta);
        } else {
          factor[at] = re * factor[2 * column * (size + 1)];
          factor[at + 1] = im * factor[2 * column * (size + 1)];
        }
      }
    }
  }

  /** values ← (LLᴴ)⁻¹ values */
  private substitute(values: Float64Array): void {
    const { factor, size } = this;
    const stride = 2 * this.inputs;
    for (let first = 0; first < stride; first += 2) {
      for (let row = 0; row < size; row++) {
        let re = values[first + row * stride];
        let im = values[first + row * stride + 1];
        for (let known = 0; known < row; known++) {
          const l = 2 * (row * size + known);
          const x = first + known * stride;
          re -= factor[l] * values[x] - factor[l + 1] * values[x + 1];
          im -= factor[l] * values[x + 1] + factor[l + 1] * values[x];
        }
        values[first + row * stride] = re * factor[2 * row * (size + 1)];
        values[first + row * stride + 1] = im * factor[2 * row * (size + 1)];
      }
      for (let row = size - 1; row >= 0; row--) {
        let re = values[first + row * stride];
        let im = values[first + row * stride + 1];
        for (let known = row + 1; known < size; known++) {
          const l = 2 * (known * size + row);
          const x = first + known * stride;
          re -= factor[l] * values[x] + factor[l + 1] * values[x + 1];
          im -= factor[l] * values[x + 1] - factor[l + 1] * values[x];
        }
        values[first + row * stride] = re * factor[2 * row * (size + 1)];
        values[first + row * stride + 1] = im * factor[2 * row * (size + 1)];
      }
    }
  }

  /** solution ← Cᴴ values */
  private applyAdjoint(values: Float64Array): void {
    const { plant, solution, points, drivers, inputs } = this;
    for (let driver = 0; driver < drivers; driver++) {
      for (let input = 0; input < inputs; input++) {
        let re = 0;
        let im = 0;
        for (let point = 0; point < points; point++) {
          const c = 2 * (point * drivers + driver);
          const x = 2 * (point * inputs + input);
          re += plant[c] * values[x] + plant[c + 1] * values[x + 1];
          im += plant[c] * values[x + 1] - plant[c + 1] * values[x];
        }
        solution[2 * (driver * inputs + input)] = re;
        solution[2 * (driver * inputs + input) + 1] = im;
      }
    }
  }
}
