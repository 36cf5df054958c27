import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { expect, it } from "vitest";
import { seededNoise } from "../../test-support/random.ts";
import { TikhonovSolver } from "./tikhonov-solver.ts";

/** A + jB as the real matrix [[A, −B], [B, A]]. */
function embed(values, rows, columns) {
  return new Matrix(2 * rows, 2 * columns).apply(function (row, column) {
    const at = 2 * ((row % rows) * columns + (column % columns));
    const lower = row >= rows;
    this.set(row, column, lower === column >= columns ? values[at] : (lower ? 1 : -1) * values[at + 1]);
  });
}

it("agrees with ml-matrix for wide, square and tall plants", () => {
  const size = fc.integer({ min: 1, max: 7 });
  const check = (points, drivers, inputs, seed, beta) => {
    const solver = new TikhonovSolver(points, drivers, inputs, 1);
    solver.plant.data.set(seededNoise(solver.plant.data.length, seed));
    solver.target.data.set(seededNoise(solver.target.data.length, seed + 1));
    solver.prepare();
    solver.solve(Float64Array.of(beta));
    const plant = embed(solver.plant.data, points, drivers);
    const normal = plant
      .transpose()
      .mmul(plant)
      .add(Matrix.eye(2 * drivers).mul(beta));
    const expected = solve(normal, plant.transpose().mmul(embed(solver.target.data, points, inputs)));
    expect(expected.sub(embed(solver.solution.data, drivers, inputs)).norm()).toBeLessThan(1e-8);
  };
  const beta = fc.constantFrom(1e-4, 0.005, 2);
  fc.assert(fc.property(size, size, size, fc.nat(1e6), beta, check), { seed: 3 });
  fc.assert(fc.property(fc.constant(2), fc.constant(2), size, fc.nat(1e6), beta, check), { seed: 3 });
});

it("stays finite for a singular plant with no regularisation", () => {
  for (const value of [0, 1]) {
    const solver = new TikhonovSolver(2, 2, 2, 1);
    solver.plant.data.fill(value);
    solver.target.data[0] = 1;
    solver.prepare();
    solver.solve(Float64Array.of(0));
    expect(solver.solution.data.every(Number.isFinite)).toBe(true);
  }
});
