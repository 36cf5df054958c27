import { energyOf } from "./samples.ts";
import { scaleInPlace } from "./spectrum.ts";

// Vectors are complex, [index][re, im].

const lengthOf = (vector: Float64Array): number => Math.sqrt(energyOf(vector));

/** sum ← sum + (re + j·im) · term */
function addMultiple(sum: Float64Array, term: Float64Array, re: number, im: number): void {
  for (let at = 0; at < sum.length; at += 2) {
    sum[at] += re * term[at] - im * term[at + 1];
    sum[at + 1] += re * term[at + 1] + im * term[at];
  }
}

/** Takes from `vector` its part along each of `basis`. Returns those parts, and then the length that is left. */
function orthogonalise(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  const parts = new Float64Array(2 * basis.length + 2);
  basis.forEach((direction, index) => {
    let re = 0;
    let im = 0;
    for (let at = 0; at < vector.length; at += 2) {
      re += direction[at] * vector[at] + direction[at + 1] * vector[at + 1];
      im += direction[at] * vector[at + 1] - direction[at + 1] * vector[at];
    }
    addMultiple(vector, direction, -re, -im);
    parts[2 * index] = re;
    parts[2 * index + 1] = im;
  });
  parts[2 * basis.length] = lengthOf(vector);
  return parts;
}

/** A Givens rotation [c* s; −s c], with s real. */
type Givens = readonly [cosRe: number, cosIm: number, sin: number];

function rotateRows(column: Float64Array, row: number, [cosRe, cosIm, sin]: Givens): void {
  const at = 2 * row;
  const [aRe, aIm, bRe, bIm] = [column[at], column[at + 1], column[at + 2], column[at + 3]];
  column[at] = cosRe * aRe + cosIm * aIm + sin * bRe;
  column[at + 1] = cosRe * aIm - cosIm * aRe + sin * bIm;
  column[at + 2] = cosRe * bRe - cosIm * bIm - sin * aRe;
  column[at + 3] = cosRe * bIm + cosIm * bRe - sin * aIm;
}

/**
 * Solves A·x = b by GMRES, until the residual is `tolerance` times b or `maxSteps` are taken. Each step can only
 * lower the residual. `multiply` returns A·x in a new array.
 */
export function solveByGmres(
  multiply: (x: Float64Array) => Float64Array,
  b: Float64Array,
  tolerance: number,
  maxSteps: number,
): Float64Array {
  const basis: Float64Array[] = [];
  const columns: Float64Array[] = [];
  const rotations: Givens[] = [];
  const target = new Float64Array(2 * maxSteps + 2);
  let next: Float64Array = b.slice();
  let length = lengthOf(b);
  target[0] = length;
  const goal = tolerance * length;
  for (let step = 0; step < maxSteps && Math.hypot(target[2 * step], target[2 * step + 1]) > goal; step++) {
    scaleInPlace(next, 1 / length);
    basis.push(next);
    next = multiply(next);
    const column = orthogonalise(next, basis);
    length = column[2 * step + 2];
    for (let row = 0; row < step; row++) rotateRows(column, row, rotations[row]);
    const size = Math.hypot(column[2 * step], column[2 * step + 1], length);
    rotations.push([column[2 * step] / size, column[2 * step + 1] / size, length / size]);
    rotateRows(column, step, rotations[step]);
    rotateRows(target, step, rotations[step]);
    columns.push(column);
  }
  const solution = new Float64Array(b.length);
  for (let step = columns.length - 1; step >= 0; step--) {
    const diagonal = columns[step][2 * step];
    const [re, im] = [target[2 * step] / diagonal, target[2 * step + 1] / diagonal];
    addMultiple(solution, basis[step], re, im);
    addMultiple(target.subarray(0, 2 * step), columns[step], -re, -im);
  }
  return solution;
}
