import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { DenseSystem } from "./dense-solver.ts";

/** A⁻¹B, to float32 precision. `matrix` is [row][column][re, im]; `sides` and the result are [row][case][re, im]. */
function solveDense(matrix, sides) {
  const size = Math.sqrt(matrix.length / 2);
  const cases = sides.length / 2 / size;
  const system = new DenseSystem(size, cases);
  for (let row = 0; row < size; row++) {
    system.write(row, 0, matrix.subarray(2 * row * size, 2 * (row + 1) * size));
    system.write(row, system.firstCase, sides.subarray(2 * row * cases, 2 * (row + 1) * cases));
  }
  return system.solve();
}

const noise = (length, seed) =>
  Float64Array.from({ length }, (_, at) => (Math.sin(seed + at * 12.9898) * 43758.5453) % 1);

/** The same system in real numbers: each entry becomes [[re, −im], [im, re]]. */
function byMlMatrix(matrix, sides, size, cases) {
  const [a, b] = [new Matrix(2 * size, 2 * size), new Matrix(2 * size, cases)];
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const [re, im] = matrix.subarray(2 * (row * size + column));
      a.setSubMatrix(
        [
          [re, -im],
          [im, re],
        ],
        2 * row,
        2 * column,
      );
    }
    for (let at = 0; at < 2 * cases; at++) b.set(2 * row + (at % 2), at >> 1, sides[2 * row * cases + at]);
  }
  const x = solve(a, b);
  return sides.map((_, at) => x.get(2 * Math.floor(at / 2 / cases) + (at % 2), (at >> 1) % cases));
}

function relativeError(size, cases, seed) {
  const [matrix, sides] = [noise(2 * size * size, seed), noise(2 * size * cases, seed + 0.5)];
  const expected = byMlMatrix(matrix, sides, size, cases);
  const found = solveDense(matrix, sides);
  return Math.hypot(...found.map((value, at) => value - expected[at])) / Math.hypot(...expected);
}

describe("solveDense", () => {
  it("agrees with ml-matrix at any size", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 100 }),
        fc.integer({ min: 1, max: 9 }),
        fc.nat(999),
        (size, cases, seed) => {
          expect(relativeError(size, cases, seed)).toBeLessThan(2e-4);
        },
      ),
      { seed: 1, numRuns: 25 },
    );
  });

  it("agrees when a row spans several strips", () => {
    expect(relativeError(37, 600, 1)).toBeLessThan(2e-4);
  });

  it("pivots past a zero on the diagonal", () => {
    const found = solveDense(Float64Array.of(0, 0, 0, 2, 1, 0, 0, 0), Float64Array.of(4, 0, 3, 1));
    expect([...found]).toEqual([3, 1, 0, -2]);
  });

  it("refuses a singular matrix", () => {
    expect(() => solveDense(new Float64Array(8), new Float64Array(4))).toThrow(/no single solution/);
  });
});
