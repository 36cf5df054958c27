/** What a singular matrix reports, 240 dB: finite, so that means and JSON stay numbers. */
export const MAX_CONDITION_NUMBER = 1e12;

/** Vectors count as orthogonal below this squared cosine; σ is then good to about 1e-9 at worst. */
const ORTHOGONAL = 1e-18;
const MAX_SWEEPS = 30;

/** [vector][element][re, im], reused because a placement search calls this millions of times. */
let vectors = new Float64Array(0);

/**
 * κ = σmax / σmin of a complex matrix, [row][column][re, im], by one-sided Jacobi rotations: the
 * rows or columns, whichever are fewer, are turned until orthogonal, and their lengths are the σ.
 * Going through AᴴA would lose everything past κ = 1e8.
 */
export function conditionNumber(matrix: Float64Array, rows: number, columns: number): number {
  const count = Math.min(rows, columns);
  const stride = 2 * Math.max(rows, columns);
  loadVectors(matrix, rows, columns);
  for (let sweep = 0, turned = true; turned && sweep < MAX_SWEEPS; sweep++) {
    turned = false;
    for (let first = 0; first < count - 1; first++) {
      for (let second = first + 1; second < count; second++) {
        if (orthogonalise(vectors, first * stride, second * stride, stride)) turned = true;
      }
    }
  }
  let largest = 0;
  let smallest = Number.POSITIVE_INFINITY;
  for (let vector = 0; vector < count; vector++) {
    let power = 0;
    for (let at = vector * stride; at < (vector + 1) * stride; at++) {
      power += vectors[at] * vectors[at];
    }
    largest = Math.max(largest, power);
    smallest = Math.min(smallest, power);
  }
  const ratio = Math.sqrt(largest / smallest);
  return Number.isNaN(ratio) ? MAX_CONDITION_NUMBER : Math.min(ratio, MAX_CONDITION_NUMBER);
}

/** Copies the matrix with its shorter side outermost, scaled so that no product overflows. */
function loadVectors(matrix: Float64Array, rows: number, columns: number): void {
  const size = 2 * rows * columns;
  if (vectors.length < size) vectors = new Float64Array(size);
  let peak = 0;
  for (let at = 0; at < size; at++) peak = Math.max(peak, Math.abs(matrix[at]));
  const scale = 1 / peak;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const from = 2 * (row * columns + column);
      const to = rows <= columns ? from : 2 * (column * rows + row);
      vectors[to] = matrix[from] * scale;
      vectors[to + 1] = matrix[from + 1] * scale;
    }
  }
}

/** Rotates the vectors that start at `p` and `q` to a right angle. False if they already were. */
function orthogonalise(data: Float64Array, p: number, q: number, stride: number): boolean {
  let powerP = 0;
  let powerQ = 0;
  let dotRe = 0;
  let dotIm = 0;
  for (let at = 0; at < stride; at += 2) {
    const pRe = data[p + at];
    const pIm = data[p + at + 1];
    const qRe = data[q + at];
    const qIm = data[q + at + 1];
    powerP += pRe * pRe + pIm * pIm;
    powerQ += qRe * qRe + qIm * qIm;
    dotRe += pRe * qRe + pIm * qIm;
    dotIm += pRe * qIm - pIm * qRe;
  }
  const dotPower = dotRe * dotRe + dotIm * dotIm;
  // Negated so that NaN, from a matrix of zeros, also ends the sweeps.
  if (!(dotPower > ORTHOGONAL * powerP * powerQ)) return false;

  const half = (powerQ - powerP) / 2;
  const root = Math.sqrt(half * half + dotPower);
  const tangentOverDot = 1 / (half >= 0 ? half + root : half - root);
  const cosine = 1 / Math.sqrt(1 + tangentOverDot * tangentOverDot * dotPower);
  const sineRe = cosine * tangentOverDot * dotRe;
  const sineIm = cosine * tangentOverDot * dotIm;
  for (let at = 0; at < stride; at += 2) {
    const pRe = data[p + at];
    const pIm = data[p + at + 1];
    const qRe = data[q + at];
    const qIm = data[q + at + 1];
    data[p + at] = cosine * pRe - (sineRe * qRe + sineIm * qIm);
    data[p + at + 1] = cosine * pIm - (sineRe * qIm - sineIm * qRe);
    data[q + at] = cosine * qRe + (sineRe * pRe - sineIm * pIm);
    data[q + at + 1] = cosine * qIm + (sineRe * pIm + sineIm * pRe);
  }
  return true;
}
