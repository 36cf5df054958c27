import fc from "fast-check";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { conditionNumber, MAX_CONDITION_NUMBER } from "./condition.ts";

/** [[Re, −Im], [Im, Re]] has the complex matrix's singular values, each twice. */
function bySvd(matrix, rows, columns) {
  const real = new Matrix(2 * rows, 2 * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const [re, im] = matrix.subarray(2 * (row * columns + column));
      real.set(row, column, re).set(rows + row, columns + column, re);
      real.set(row, columns + column, -im).set(rows + row, column, im);
    }
  }
  return new SingularValueDecomposition(real, { autoTranspose: true }).condition;
}

test("agrees with a general SVD on wide, square and tall matrices", () => {
  const side = fc.integer({ min: 1, max: 9 });
  const entries = fc.array(fc.noBias(fc.integer({ min: -1e6, max: 1e6 })), {
    minLength: 162,
    maxLength: 162,
  });
  fc.assert(
    fc.property(side, side, entries, (rows, columns, values) => {
      const matrix = Float64Array.from(values);
      expect(conditionNumber(matrix, rows, columns) / bySvd(matrix, rows, columns)).toBeCloseTo(1, 7);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([1e-200, 1, 1e200])("resolves a nearly singular matrix scaled by %d", (scale) => {
  const gap = 2 ** -30;
  // [[1, g], [g, 1]] has singular values 1 ± g.
  const matrix = Float64Array.of(1, 0, 1 - gap, 0, 1 - gap, 0, 1, 0).map((x) => x * scale);
  expect(conditionNumber(matrix, 2, 2) / ((2 - gap) / gap)).toBeCloseTo(1, 5);
});

test.each([
  ["equal rows", [1, 2, 3, 4, 1, 2, 3, 4]],
  ["a silent column", [1, 2, 0, 0, 3, 1, 0, 0]],
  ["zeros", [0, 0, 0, 0, 0, 0, 0, 0]],
  ["NaN", [1, 0, Number.NaN, 0, 0, 0, 1, 0]],
])("is capped for %s", (_name, values) => {
  expect(conditionNumber(Float64Array.from(values), 2, 2)).toBe(MAX_CONDITION_NUMBER);
});
