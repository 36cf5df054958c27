import { DenseSystem } from "../../dsp/dense-solver.ts";
import { MemoryLayout } from "../../dsp/wasm.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Ring } from "./profile-curve.ts";
import { COMPLEX_BYTES, RingIntegrals, reserveComplex, type Surface } from "./ring-integrals.ts";

/** One frequency on a body of revolution. Its matrices have the Fourier modes about the axis as their bins. */
export interface AxisymmetricProblem extends Surface {
  /** Inside a solid body, where the field must vanish. They remove the irregular frequencies (Schenck 1968). */
  insideRings: Ring[];
  /** Where the pressure is wanted. */
  fieldRings: Ring[];
  /** Bands × cases: −∂p/∂n from pistons, which is jωρ times their velocity. */
  drive?: TransferMatrix;
  /** Rings × cases: the pressure that there would be on `rings` with no body. */
  incident?: (rings: Ring[]) => TransferMatrix;
  /** The air is enclosed, and so stiff that the integrals' own error would pass for a leak. It doubles their cost. */
  isStiff?: boolean;
}

/** [mode][row][column][re, im] in the kernels' memory. */
class ModeMatrices {
  private readonly address: number;

  constructor(
    layout: MemoryLayout,
    modes: number,
    readonly rows: number,
    readonly columns: number,
  ) {
    this.address = reserveComplex(layout, modes * rows * columns);
  }

  at(mode: number, row = 0): number {
    return this.address + COMPLEX_BYTES * (mode * this.rows + row) * this.columns;
  }
}

/** [band]: ΣK at 0 Hz, by the same rules. Inside a closed wall it is ½, and in its place it cancels their error. */
function staticSums(surface: Surface): number[] {
  const { wavenumber, bands } = surface;
  const rings = bands.map((band) => band.ringAt(0));
  const modes = modesFor(wavenumber, rings, surface.modes);
  const integrals = new RingIntegrals({ ...surface, wavenumber: 0, modes }, new MemoryLayout());
  return rings.map((ring) => {
    integrals.integrateOn(ring);
    return integrals.view(integrals.surface, bands.length).reduce((sum, part) => sum + part, 0);
  });
}

/**
 * Solves (½ − K + jk·admittance·S) p = incident + S·drive by collocation, each Fourier mode on its own.
 * Returns field rings × cases: what the surface radiates, without the incident field.
 */
export function solveAxisymmetric(problem: AxisymmetricProblem): TransferMatrix {
  const { modes, insideRings, fieldRings, drive } = problem;
  const bands = problem.bands.length;
  const rings = [...problem.bands.map((band) => band.ringAt(0)), ...insideRings];
  const incident = problem.incident?.(rings);
  const cases = (drive ?? incident)?.columns ?? 0;

  const layout = new MemoryLayout();
  const [matrix, sides, drives, pressures] = [
    [rings.length, bands],
    [rings.length, cases],
    [bands, cases],
    [bands, cases],
  ].map(([rows, columns]) => new ModeMatrices(layout, modes, rows, columns));
  const scratch = reserveComplex(layout, Math.max(bands, cases));
  const integrals = new RingIntegrals(problem, layout);
  const { addRows } = integrals.kernels;
  const modeOf = (potential: number, mode: number): number => potential + COMPLEX_BYTES * mode * bands;
  const addRadiated = (sums: number, potential: number, sources: ModeMatrices, mode: number): void =>
    addRows(sums, modeOf(potential, mode), COMPLEX_BYTES, 1, sources.at(mode), bands, cases);

  for (let mode = 0; mode < modes; mode++) {
    drive?.readBin(mode, integrals.view(drives.at(mode), bands * cases));
    incident?.readBin(mode, integrals.view(sides.at(mode), rings.length * cases));
  }
  const halves = problem.isStiff ? staticSums(problem) : [];
  rings.forEach((ring, row) => {
    integrals.integrateOn(ring);
    for (let mode = 0; mode < modes; mode++) {
      const entries = integrals.view(matrix.at(mode, row), bands);
      const surface = integrals.view(modeOf(integrals.surface, mode), bands);
      for (let at = 0; at < entries.length; at++) entries[at] = -surface[at];
      if (row < bands) entries[2 * row] += mode === 0 ? (halves[row] ?? 0.5) : 0.5;
      if (drive) addRadiated(sides.at(mode, row), integrals.single, drives, mode);
    }
  });

  /** A row of the square system. Inside rings make more equations than bands, and then it is a row of Aᴴ·`part`. */
  const rowOf = (part: ModeMatrices, mode: number, row: number): Float64Array => {
    if (insideRings.length === 0) return integrals.view(part.at(mode, row), part.columns);
    const sums = integrals.view(scratch, part.columns);
    sums.fill(0);
    const column = matrix.at(mode) + COMPLEX_BYTES * row;
    addRows(scratch, column, COMPLEX_BYTES * bands, -1, part.at(mode), part.rows, part.columns);
    return sums;
  };
  const system = new DenseSystem(bands, cases);
  for (let mode = 0; mode < modes; mode++) {
    for (let row = 0; row < bands; row++) {
      system.write(row, 0, rowOf(matrix, mode, row));
      system.write(row, system.firstCase, rowOf(sides, mode, row));
    }
    integrals.view(pressures.at(mode), bands * cases).set(system.solve());
  }

  const radiated = new TransferMatrix(fieldRings.length, cases, modes);
  const sums = integrals.view(scratch, cases);
  fieldRings.forEach((ring, row) => {
    integrals.integrateOn(ring);
    for (let mode = 0; mode < modes; mode++) {
      sums.fill(0);
      addRadiated(scratch, integrals.surface, pressures, mode);
      if (drive) addRadiated(scratch, integrals.single, drives, mode);
      for (let index = 0; index < cases; index++) {
        const path = radiated.path(row, index);
        path[2 * mode] = sums[2 * index];
        path[2 * mode + 1] = sums[2 * index + 1];
      }
    }
  });
  return radiated;
}

/** The distinct rings that points (x, y, z) lie on, and each point's ring. */
export function ringsThrough(points: readonly (readonly number[])[]): { rings: Ring[]; ringOf: number[] } {
  const rings: Ring[] = [];
  const ringOf = points.map(([x, y, z]) => {
    const radius = Math.hypot(x, y);
    const known = rings.findIndex((ring) => Math.hypot(ring.radius - radius, ring.z - z) < 1e-9);
    return known >= 0 ? known : rings.push({ radius, z }) - 1;
  });
  return { rings, ringOf };
}

/** Enough Fourier modes for the field on `rings`: those above k·radius die away, slowly if a source is close. */
export function modesFor(wavenumber: number, rings: Ring[], spare: number): number {
  return Math.ceil(wavenumber * Math.max(...rings.map(({ radius }) => radius))) + spare;
}
