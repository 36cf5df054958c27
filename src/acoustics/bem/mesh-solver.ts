import { DenseSystem, IMAGINARY, toWholeGroups } from "../../dsp/dense-solver.ts";
import { FLOAT_BYTES, MemoryLayout } from "../../dsp/wasm.ts";
import { EarfieldError } from "../../errors.ts";
import { rayDistance, type Triangle } from "../../geometry/mesh.ts";
import { add, distance, scale, type Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { quadratureNodes, staticShortfall } from "./mesh-integrals.ts";

interface PotentialKernels {
  addPotentials(
    triangles: number,
    groups: number,
    x: number,
    y: number,
    z: number,
    wavenumber: number,
    single: number,
    double: number,
  ): void;
}

/** The triangles that move as one, each with the area of it that does. It has a unit source's volume velocity. */
export type Piston = readonly { triangle: number; area: number }[];

/** One frequency. The air is on the side that the normals point to, be that inside or outside. */
export interface MeshProblem {
  wavenumber: number;
  triangles: readonly Triangle[];
  /** [triangle], relative to air's. Rigid by default. */
  admittances?: readonly number[];
  /** The plane z = 0 is rigid, and a mirror image stands in for it. */
  hasFloor: boolean;
  /** Inside solid bodies. They remove the irregular frequencies. */
  insidePoints: readonly Vector3[];
  /** The cases are the pistons, and then the incident fields. */
  pistons?: readonly Piston[];
  /** Each [triangle centre, then inside point][re, im]: the pressure with no body there, but with the floor. */
  incident?: readonly Float64Array[];
}

/** Within this many of its longest edges, a triangle's singular part is integrated exactly. */
const NEAR_EDGES = 1.75;
const VECTORS_A_GROUP = 13;
const INSIDE_POINTS = 16;
const mirrored = ([x, y, z]: Vector3): Vector3 => [x, y, -z];

/** Points at uneven depths in the thickest parts of a solid, which are the first to resonate. */
export function insidePointsOf(triangles: readonly Triangle[]): Vector3[] {
  const candidates = Array.from({ length: 4 * INSIDE_POINTS }, (_, index) => {
    const { centre, normal } =
      triangles[Math.floor(((index + 0.5) / (4 * INSIDE_POINTS)) * triangles.length)];
    const across = rayDistance(triangles, centre, scale(normal, -1));
    // A ray that meets nothing has left through the floor.
    const thickness = Number.isFinite(across) ? across : centre[2] / normal[2];
    return { thickness, point: add(centre, scale(normal, -thickness * (0.2 + 0.3 * ((index * 0.618) % 1)))) };
  });
  return candidates
    .filter(({ thickness }) => thickness > 0 && Number.isFinite(thickness))
    .sort((a, b) => b.thickness - a.thickness)
    .slice(0, INSIDE_POINTS)
    .map(({ point }) => point);
}

/** One row at a time of S = ∫ G dS and K = ∫ ∂G/∂n dS, with G = e^(−jkR)/4πR. */
function rowIntegrator(
  { triangles, wavenumber, hasFloor }: MeshProblem,
  size: number,
  cases: number,
): { system: DenseSystem; single: Float32Array; double: Float32Array; integrate(point: Vector3): void } {
  const padded = toWholeGroups(triangles.length);
  const layout = new MemoryLayout();
  const [packedAt, singleAt, doubleAt] = [VECTORS_A_GROUP, 2, 2].map((floats) =>
    layout.reserve(floats * padded),
  );
  const system = new DenseSystem<PotentialKernels>(size, cases, layout);
  const [single, double] = [singleAt, doubleAt].map((at) =>
    system.heap.subarray(at / FLOAT_BYTES, at / FLOAT_BYTES + 2 * padded),
  );
  const nodes = triangles.map(quadratureNodes);
  triangles.forEach(({ normal, area }, index) => {
    [...normal, area / (12 * Math.PI), ...nodes[index].flat()].forEach((value, vector) => {
      system.heap[packedAt / FLOAT_BYTES + VECTORS_A_GROUP * (index & ~3) + 4 * vector + (index & 3)] = value;
    });
  });
  /** [triangle][x, y, z, radius²] */
  const near = Float64Array.from(
    triangles.flatMap(({ centre, longestEdge }) => [...centre, (NEAR_EDGES * longestEdge) ** 2]),
  );
  const addFrom = (point: Vector3): void => {
    const [x, y, z] = point;
    system.kernels.addPotentials(packedAt, padded / 4, x, y, z, wavenumber, singleAt, doubleAt);
    for (let index = 0, at = 0; at < near.length; index++, at += 4) {
      if ((near[at] - x) ** 2 + (near[at + 1] - y) ** 2 + (near[at + 2] - z) ** 2 > near[at + 3]) continue;
      const shortfall = staticShortfall(triangles[index], nodes[index], point);
      single[2 * index - (index & 3)] += shortfall[0];
      double[2 * index - (index & 3)] += shortfall[1];
    }
  };
  const integrate = (point: Vector3): void => {
    single.fill(0);
    double.fill(0);
    addFrom(point);
    if (hasFloor) addFrom(mirrored(point));
  };
  return { system, single, double, integrate };
}

/**
 * An absorber's radiation resistance k, and its loss. The elements' own error drives it too, and with a loss below
 * 1/clearance it would send that error back to the surface magnified, most of all in the bass.
 */
function resistanceAt(absorber: Vector3, triangles: readonly Triangle[], wavenumber: number): number {
  const clearance = Math.min(...triangles.map(({ centre }) => distance(centre, absorber)));
  return wavenumber + Math.max(wavenumber, 1 / clearance);
}

/**
 * [inside point][re, im]: −G from each to `point`. They are absorbing monopoles, driven by the field inside the
 * body. The true solution leaves them silent, and a false resonance is damped (after Jones 1974).
 */
function absorberColumns(
  { triangles, insidePoints, wavenumber, hasFloor }: MeshProblem,
  point: Vector3,
): Float64Array {
  const columns = new Float64Array(2 * insidePoints.length);
  insidePoints.forEach((absorber, index) => {
    for (const source of hasFloor ? [absorber, mirrored(absorber)] : [absorber]) {
      const range = distance(source, point);
      columns[2 * index] -= source === point ? 0 : Math.cos(wavenumber * range) / (4 * Math.PI * range);
      columns[2 * index + 1] +=
        (source === point
          ? resistanceAt(point, triangles, wavenumber)
          : Math.sin(wavenumber * range) / range) /
        (4 * Math.PI);
    }
  });
  return columns;
}

const areaOf = (piston: Piston): number => piston.reduce((sum, { area }) => sum + area, 0);

/**
 * Solves (½ − K + jk·admittance·S) p = incident + S·drive by collocation on constant elements.
 * Returns the mean pressure over `receiver`, as [case][re, im], for any receiver.
 */
export function solveMesh(problem: MeshProblem): (receiver: Piston) => Float64Array {
  const { wavenumber, triangles, admittances, insidePoints, pistons = [], incident = [] } = problem;
  if (triangles.length > LIMITS.maxBoundaryElements)
    throw new EarfieldError(
      `The surfaces need ${triangles.length} boundary elements, and the limit is ${LIMITS.maxBoundaryElements}. Lower the top frequency.`,
    );
  const points = [...triangles.map(({ centre }) => centre), ...insidePoints];
  const cases = pistons.length + incident.length;
  const { system, single, double, integrate } = rowIntegrator(problem, points.length, cases);
  const { heap } = system;
  const losses = Float64Array.from(triangles, (_, index) => wavenumber * (admittances?.[index] ?? 0));
  // e^(−jkr)/r has jωρ·Q = 4π.
  const drives = pistons.map((piston) => (4 * Math.PI) / areaOf(piston));
  const sides = new Float64Array(2 * cases);
  points.forEach((point, row) => {
    integrate(point);
    const start = system.indexOf(row, 0);
    for (let column = 0; column < losses.length; column++) {
      const at = 2 * column - (column & 3);
      heap[start + at] = -double[at] - losses[column] * single[at + IMAGINARY];
      heap[start + at + IMAGINARY] = losses[column] * single[at] - double[at + IMAGINARY];
    }
    if (row < triangles.length) heap[system.indexOf(row, row)] += 0.5;
    system.write(row, triangles.length, absorberColumns(problem, point));
    sides.fill(0);
    pistons.forEach((piston, index) => {
      for (const { triangle, area } of piston) {
        const drive = (drives[index] * area) / triangles[triangle].area;
        const at = 2 * triangle - (triangle & 3);
        sides[2 * index] += drive * single[at];
        sides[2 * index + 1] += drive * single[at + IMAGINARY];
      }
    });
    incident.forEach((field, index) => {
      sides[2 * (pistons.length + index)] = field[2 * row];
      sides[2 * (pistons.length + index) + 1] = field[2 * row + 1];
    });
    system.write(row, system.firstCase, sides);
  });
  const pressures = system.solve();
  return (receiver) => {
    const total = areaOf(receiver);
    return sides.map((_, at) =>
      receiver.reduce(
        (sum, { triangle, area }) => sum + (area / total) * pressures[2 * cases * triangle + at],
        0,
      ),
    );
  };
}
