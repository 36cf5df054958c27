import { addScaled, scaleInPlace } from "../../math/spectrum.ts";
import { TikhonovSolver } from "../../math/tikhonov-solver.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Band, Ring } from "./profile-curve.ts";
import { RingIntegrals } from "./ring-integrals.ts";

/** One frequency on a body of revolution. Its matrices have the Fourier modes about the axis as their bins. */
export interface AxisymmetricProblem {
  wavenumber: number;
  modes: number;
  bands: Band[];
  /** Of the whole surface, relative to air's: 0 is rigid, and 1 absorbs a wave that meets it head on. */
  admittance: number;
  /** The plane z = 0 is rigid, and a mirror image stands in for it. */
  hasFloor: boolean;
  /** Inside a solid body, where the field must vanish. They remove the irregular frequencies (Schenck 1968). */
  insideRings: Ring[];
  /** Where the pressure is wanted. */
  fieldRings: Ring[];
  /** Bands × cases: −∂p/∂n from pistons, which is jωρ times their velocity. */
  drive?: TransferMatrix;
  /** Rings × cases: the pressure that there would be on `rings` with no body. */
  incident?: (rings: Ring[]) => TransferMatrix;
}

/** Rings × bands: S, and K − jk·admittance·S, which carries the surface's pressure. */
function layerPotentials(
  problem: AxisymmetricProblem,
  rings: Ring[],
): { single: TransferMatrix; surface: TransferMatrix } {
  const { wavenumber, modes, bands, admittance, hasFloor } = problem;
  const integrals = new RingIntegrals(
    wavenumber,
    modes,
    Math.max(...bands.map((band) => band.ringAt(0).radius)),
  );
  const single = new TransferMatrix(rings.length, bands.length, modes);
  const surface = new TransferMatrix(rings.length, bands.length, modes);
  const loss = wavenumber * admittance;
  rings.forEach((ring, row) => {
    bands.forEach((band, column) => {
      integrals.clear();
      integrals.add(ring, band);
      if (hasFloor) integrals.add({ radius: ring.radius, z: -ring.z }, band);
      single.path(row, column).set(integrals.single);
      const entry = surface.path(row, column);
      for (let at = 0; at < entry.length; at += 2) {
        entry[at] = integrals.double[at] + loss * integrals.single[at + 1];
        entry[at + 1] = integrals.double[at + 1] - loss * integrals.single[at];
      }
    });
  });
  return { single, surface };
}

/**
 * Solves (½ − K + jk·admittance·S) p = incident + S·drive by collocation, each Fourier mode on its own.
 * Returns field rings × cases: what the surface radiates, without the incident field.
 */
export function solveAxisymmetric(problem: AxisymmetricProblem): TransferMatrix {
  const { modes, bands, insideRings, fieldRings, drive, incident } = problem;
  const rings = [...bands.map((band) => band.ringAt(0)), ...insideRings];
  const onBody = layerPotentials(problem, rings);
  const sources = [drive && onBody.single.times(drive), incident?.(rings)].filter(
    (source) => source !== undefined,
  );
  const solver = new TikhonovSolver(rings.length, bands.length, sources[0].columns, modes);
  for (const source of sources) addScaled(solver.target.data, source.data, 1);
  solver.plant.data.set(onBody.surface.data);
  scaleInPlace(solver.plant.data, -1);
  for (let band = 0; band < bands.length; band++) {
    for (let mode = 0; mode < modes; mode++) solver.plant.path(band, band)[2 * mode] += 0.5;
  }
  solver.prepare();
  solver.solve(new Float64Array(modes));

  const inField = layerPotentials(problem, fieldRings);
  const radiated = inField.surface.times(solver.solution);
  if (drive) addScaled(radiated.data, inField.single.times(drive).data, 1);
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
