import { toRadians, type Vector3 } from "../../geometry/vector.ts";
import { gaussLegendre } from "../../math/gauss-legendre.ts";
import { clamp } from "../../math/scalar.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Cup } from "../../rig/cup-geometry.ts";
import { modesFor, ringsThrough, solveAxisymmetric } from "../bem/axisymmetric.ts";
import { arcBands, type Band, lineBands } from "../bem/profile-curve.ts";
import { liningAdmittance, wallAdmittance } from "./wall-losses.ts";

const BANDS_PER_WAVELENGTH = 14;
/** Control points may lie close to a piston, where high modes still count. */
const SPARE_MODES = 18;
/** Below this, a bare cup's compliance, (ka)²/3, comes within a few thousand times the integrals' error. */
const STIFF_KA = 0.2;
const ACROSS_BAND = gaussLegendre(12, -1, 1);

/** Half the turn about the axis for which a ring of the wall lies on a piston at `polarRadians`. */
function coveredRadians(
  { cupRadius, rimHeight, driverRadius }: Cup,
  polarRadians: number,
  ring: { radius: number; z: number },
): number {
  const along = ring.radius * Math.sin(polarRadians);
  const height = ring.z - rimHeight;
  // The wall within driverRadius of the piston's centre.
  const needed =
    (ring.radius ** 2 + height ** 2 + cupRadius ** 2 - driverRadius ** 2) / (2 * cupRadius) -
    height * Math.cos(polarRadians);
  return along > 1e-12 ? Math.acos(clamp(needed / along, -1, 1)) : needed < 0 ? Math.PI : 0;
}

/** Bands × polar angles: the Fourier modes of a piston at angle 0, with the volume velocity of a unit source. */
function pistonDrives(cup: Cup, polarsDeg: number[], bands: Band[], modes: number): TransferMatrix {
  const drive = new TransferMatrix(bands.length, polarsDeg.length, modes);
  polarsDeg.forEach((polarDeg, piston) => {
    let area = 0;
    bands.forEach((band, row) => {
      const coefficients = drive.path(row, piston);
      const meanRadius = band.ringAt(0).radius;
      for (const { at, weight } of ACROSS_BAND) {
        const ring = band.ringAt(at);
        const covered = coveredRadians(cup, toRadians(polarDeg), ring);
        const share = (weight * ring.radius) / (2 * meanRadius);
        area += covered * weight * ring.radius * band.widthMetres;
        coefficients[0] += (share * covered) / Math.PI;
        for (let mode = 1; mode < modes; mode++)
          coefficients[2 * mode] += (share * 2 * Math.sin(mode * covered)) / (Math.PI * mode);
      }
    });
    // e^(−jkr)/r has jωρ·Q = 4π.
    for (let row = 0; row < bands.length; row++) {
      const coefficients = drive.path(row, piston);
      for (let at = 0; at < coefficients.length; at++) coefficients[at] *= (4 * Math.PI) / area;
    }
  });
  return drive;
}

function wallBands({ cupRadius, rimHeight, driverRadius }: Cup, wavenumber: number): Band[] {
  const widest = Math.min(
    driverRadius / 2.5,
    cupRadius / 30,
    (2 * Math.PI) / wavenumber / BANDS_PER_WAVELENGTH,
  );
  return [
    ...arcBands(cupRadius, rimHeight, [0, Math.PI / 2], -1, widest),
    ...lineBands({ radius: cupRadius, z: 0 }, { radius: cupRadius, z: rimHeight }, widest),
  ];
}

/** What `solveCup` holds at once: a complex matrix of bands × bands for each mode. */
export function cupMatrixBytes(cup: Cup, points: readonly Vector3[], wavenumber: number): number {
  return (
    16 *
    wallBands(cup, wavenumber).length ** 2 *
    modesFor(wavenumber, ringsThrough(points).rings, SPARE_MODES)
  );
}

/**
 * The cup's transfer matrix at one frequency, as [point][driver][re, im] (Chun 2004, section 5.6). The floor is
 * rigid. The wall has its `wallAdmittance` on the pistons too. Points are (front, up, outward).
 */
export function solveCup(cup: Cup, points: readonly Vector3[], wavenumber: number): Float64Array {
  const { drivers } = cup;
  const bands = wallBands(cup, wavenumber);
  const { rings, ringOf } = ringsThrough(points);
  const modes = modesFor(wavenumber, rings, SPARE_MODES);
  // Drivers at one polar angle differ only by a turn about the axis.
  const polarsDeg = [...new Set(drivers.map(({ polar }) => polar))];
  const admittance = wallAdmittance(cup, wavenumber);
  const field = solveAxisymmetric({
    wavenumber,
    modes,
    bands,
    admittance,
    isStiff: admittance > liningAdmittance(cup) && wavenumber * cup.cupRadius < STIFF_KA,
    hasFloor: true,
    insideRings: [],
    fieldRings: rings,
    drive: pistonDrives(cup, polarsDeg, bands, modes),
  });
  const plant = new Float64Array(2 * points.length * drivers.length);
  points.forEach(([front, up], point) => {
    drivers.forEach(({ polar, angle }, driver) => {
      const coefficients = field.path(ringOf[point], polarsDeg.indexOf(polar));
      const turn = Math.atan2(up, front) - toRadians(angle);
      const at = 2 * (point * drivers.length + driver);
      for (let mode = 0; mode < modes; mode++) {
        plant[at] += coefficients[2 * mode] * Math.cos(mode * turn);
        plant[at + 1] += coefficients[2 * mode + 1] * Math.cos(mode * turn);
      }
    });
  });
  return plant;
}
