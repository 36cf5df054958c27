import type { EarlessHead } from "../../acoustics/cups/earless-head.ts";
import { SOLVED_HZ, SOLVED_STEP_HZ } from "../../acoustics/cups/headphone-acoustics.ts";
import { pathRoundSphereMetres } from "../../acoustics/spheres/lone-sphere.ts";
import { distance, dot, norm, subtract, unit, type Vector3 } from "../../geometry/vector.ts";
import { applyDelay, type FrequencyGrid, writeDelay } from "../../math/frequency-grid.ts";
import { mean, smoothStep } from "../../math/scalar.ts";
import { addScaled, multiplyByGains, smoothByOctaves } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { type Cup, directionOf, driverPosition } from "../../rig/cup-geometry.ts";
import { isHardCup } from "./rise-length.ts";
import { columnEnergy, type RiseSolver } from "./rise-solver.ts";

const SOLVED_GRID = { stepHz: SOLVED_STEP_HZ, frequenciesHz: Float64Array.from(SOLVED_HZ) };
const TOP_HZ = SOLVED_HZ[SOLVED_HZ.length - 1];
/** The hand-over ends at this multiple of the frequency where it starts. */
const HAND_OVER_RATIO = 1.18;
/** The most that may be added to make up for what least squares misses: 6 dB. */
const MAX_MAKE_UP = 2;
/** On the cup's axes: from the head's centre, and from the centre of the cup's floor. */
export const earOf = ({ radius }: EarlessHead): Vector3 => [0, 0, radius];
const earInCup = ({ radius, patchDistance }: EarlessHead): Vector3 => [0, 0, radius - patchDistance];

/** How much later than at the head's centre a source is heard at the ear. `source` is on the cup's axes. */
export function earLagSeconds(head: EarlessHead, source: Vector3, speedOfSound: number): number {
  return (pathRoundSphereMetres(source, earOf(head)) - norm(source)) / speedOfSound;
}

/** The drivers' shares of a sound from `source`: nearly all to the nearest, and passing smoothly to the next. */
function nearestShares({ drivers }: Cup, head: EarlessHead, source: Vector3): number[] {
  const heading = unit(subtract(source, earOf(head)));
  const cosines = drivers.map((place) => dot(directionOf(place), heading));
  const best = Math.max(...cosines);
  return cosines.map((cosine) => Math.max(0, Math.exp(1.5 * drivers.length * (cosine - best)) - 0.01));
}

/** A smooth spectrum on the solved grid, at other frequencies, by Catmull–Rom splines. It is 0 above the grid. */
function regrid(solved: Float64Array, { frequenciesHz }: FrequencyGrid, spectrum: Float64Array): void {
  const last = solved.length / 2 - 1;
  // A real signal's spectrum is its own conjugate, mirrored about 0 Hz.
  const valueAt = (bin: number, part: number): number =>
    (bin < 0 && part ? -1 : 1) * solved[2 * Math.min(Math.abs(bin), last) + part];
  spectrum.fill(0);
  for (let bin = 0; bin < frequenciesHz.length && frequenciesHz[bin] <= TOP_HZ; bin++) {
    const below = Math.floor(frequenciesHz[bin] / SOLVED_STEP_HZ);
    const t = frequenciesHz[bin] / SOLVED_STEP_HZ - below;
    for (let part = 0; part < 2; part++) {
      const [a, b, c, d] = [
        valueAt(below - 1, part),
        valueAt(below, part),
        valueAt(below + 1, part),
        valueAt(below + 2, part),
      ];
      spectrum[2 * bin + part] =
        b + (t / 2) * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    }
  }
}

/**
 * The same, with the splines through drive/jf, the volume velocity. The drive then vanishes toward 0 Hz just as fast
 * as a hard cup's gain grows.
 */
function regridByVelocity(solved: Float64Array, grid: FrequencyGrid, spectrum: Float64Array): void {
  const velocity = solved.map((_, at) => (at & 1 ? -solved[at - 1] : solved[at + 1]) / SOLVED_HZ[at >> 1]);
  velocity[1] = 0;
  regrid(velocity, grid, spectrum);
  grid.frequenciesHz.forEach((frequencyHz, bin) => {
    const re = spectrum[2 * bin];
    spectrum[2 * bin] = -frequencyHz * spectrum[2 * bin + 1];
    spectrum[2 * bin + 1] = frequencyHz * re;
  });
}

/** [bin of `grid`]: real `gains` on the solved grid, held at their last value above it. */
export function regridGains(gains: Float64Array, { frequenciesHz }: FrequencyGrid): Float64Array {
  return frequenciesHz.map((frequencyHz) => {
    const at = Math.min(frequencyHz / SOLVED_STEP_HZ, gains.length - 1);
    return gains[Math.floor(at)] + (at % 1) * (gains[Math.ceil(at)] - gains[Math.floor(at)]);
  });
}

/** The same, but in the bass with the shape that equalises a compliance with a leak: f·√(a + b·f²). */
export function regridSteepGains(gains: Float64Array, grid: FrequencyGrid): Float64Array {
  const [lowestHz, nextHz] = SOLVED_HZ;
  return regridGains(gains, grid).map((gain, bin) => {
    const frequencyHz = grid.frequenciesHz[bin];
    const share = Math.max(0, frequencyHz ** 2 - lowestHz ** 2) / (nextHz ** 2 - lowestHz ** 2);
    if (share >= 1) return gain;
    return (
      frequencyHz * Math.sqrt((1 - share) * (gains[0] / lowestHz) ** 2 + share * (gains[1] / nextHz) ** 2)
    );
  });
}

/** [bin]: the gain that gives `drive` the energy that the control points should have. */
function makeUpGains(solver: RiseSolver, drive: TransferMatrix, wanted: Float64Array): Float64Array {
  const reached = smoothByOctaves(columnEnergy(solver.plant.times(drive)), 1 / 6);
  return smoothByOctaves(wanted, 1 / 6).map((energy, bin) => Math.sqrt(energy / (reached[bin] + 1e-30)));
}

/**
 * Drivers × 1, on `grid`: one cup's drive for `source`, as if it were at 0 dB and reached the ear at time 0. Above
 * what the layout controls, the drivers nearest the source take over, at the level that the ear should get.
 */
export function riseDrive(
  solver: RiseSolver,
  cup: Cup,
  source: Vector3,
  grid: FrequencyGrid,
  speedOfSound: number,
): TransferMatrix {
  const target = solver.targetOf(source);
  const arrivalSeconds = norm(source) / speedOfSound + earLagSeconds(solver.head, source, speedOfSound);
  for (let point = 0; point < target.rows; point++)
    applyDelay(target.path(point, 0), SOLVED_GRID, -arrivalSeconds, norm(source));
  const wanted = columnEnergy(target);
  const controlled = solver.driveFor(target);
  const makeUp = makeUpGains(solver, controlled, wanted).map((gain) => Math.min(gain, MAX_MAKE_UP));

  const shares = nearestShares(cup, solver.head, source);
  const writeNearest = (driver: number, onGrid: FrequencyGrid, spectrum: Float64Array): void => {
    const flightSeconds =
      distance(driverPosition(cup, cup.drivers[driver]), earInCup(solver.head)) / speedOfSound;
    writeDelay(spectrum, onGrid, -flightSeconds, shares[driver] / mean(shares));
  };
  const nearest = new TransferMatrix(shares.length, 1, target.bins);
  for (let driver = 0; driver < shares.length; driver++)
    writeNearest(driver, SOLVED_GRID, nearest.path(driver, 0));

  const startHz = Math.min(solver.controlledHz, TOP_HZ / HAND_OVER_RATIO);
  const handed = grid.frequenciesHz.map((frequencyHz) =>
    smoothStep(frequencyHz, startHz, HAND_OVER_RATIO * startHz),
  );
  const controlledGains = regridGains(makeUp, grid).map((gain, bin) => gain * (1 - handed[bin]));
  const nearestGains = regridGains(makeUpGains(solver, nearest, wanted), grid).map(
    (gain, bin) => gain * handed[bin],
  );
  const drive = new TransferMatrix(shares.length, 1, handed.length);
  const interpolate = isHardCup(cup, speedOfSound) ? regridByVelocity : regrid;
  const treble = new Float64Array(2 * handed.length);
  for (let driver = 0; driver < shares.length; driver++) {
    const spectrum = drive.path(driver, 0);
    interpolate(controlled.path(driver, 0), grid, spectrum);
    multiplyByGains(spectrum, controlledGains);
    writeNearest(driver, grid, treble);
    multiplyByGains(treble, nearestGains);
    addScaled(spectrum, treble, 1);
  }
  return drive;
}
