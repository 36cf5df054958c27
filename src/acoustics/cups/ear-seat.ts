import { EarfieldError } from "../../errors.ts";
import {
  aboveFloor,
  boundsOf,
  checkClosed,
  facingOutward,
  type Mesh,
  moved,
  rayDistance,
  type Triangle,
  trianglesOf,
} from "../../geometry/mesh.ts";
import { decimate } from "../../geometry/mesh-decimate.ts";
import { millimetres } from "../../geometry/millimetres.ts";
import { add, distance, dot, scale, type Vector3 } from "../../geometry/vector.ts";
import { type Cup, pinnaOffsetMetres, towardCup } from "../../rig/cup-geometry.ts";
import { insidePointsOf, type Piston } from "../bem/mesh-solver.ts";
import { cutPinna } from "./ear-cut.ts";

/** A rigid ear on the floor, in the cup's frame. */
export interface SeatedEar {
  cutFromHead: boolean;
  triangles: Triangle[];
  insidePoints: Vector3[];
  canal: Vector3;
  /** In the frame and units of the mesh that was seated. */
  canalInMesh: Vector3;
  /** The triangles over which the canal's pressure is averaged. */
  microphone: Piston;
}

/** No ear or head measures this many metres, or this few millimetres. */
const LEAST_MILLIMETRES = 1;
const LARGEST_EAR_METRES = 0.11;
const LARGEST_HEAD_METRES = 0.6;
/** A base this close to the floor is taken to be on it. */
const FLOOR_TOLERANCE_METRES = 0.00005;
const WALL_CLEARANCE_METRES = 0.001;
const EDGES_PER_WAVELENGTH = 8;
const FEWEST_EDGES_PER_WAVELENGTH = 4;
/** Longer edges lose the folds of a pinna, whatever the frequency. */
const LONGEST_EDGE_METRES = 0.005;
const MICROPHONE_RADIUS_METRES = 0.002;

function standAlone(ear: Mesh, givenCanal?: Vector3): { mesh: Mesh; canal: Vector3; canalAsGiven?: Vector3 } {
  const mesh = aboveFloor(moved(ear, ([x, y, z]) => [x, y, z - FLOOR_TOLERANCE_METRES]));
  const frame = "An ear on its own has x to the front, y up and z outward, from the floor under its canal.";
  if (mesh.faces.length === 0) throw new EarfieldError(`The ear lies wholly below the cup's floor. ${frame}`);
  if (givenCanal) return { mesh, canal: givenCanal };
  const triangles = trianglesOf(mesh);
  // A body beside the axis is heard at its own middle.
  for (const [x, y] of [[0, 0], boundsOf(mesh.vertices).centre]) {
    const below = rayDistance(triangles, [x, y, 100], [0, 0, -1]);
    if (Number.isFinite(below)) return { mesh, canal: [x, y, 100 - below] };
  }
  throw new EarfieldError(
    `The ear's canal was not found. ${frame} Move it there, or give the canal's place.`,
  );
}

function checkFit({ vertices }: Mesh, { cupRadius, rimHeight }: Cup): void {
  const reach =
    vertices.reduce((most, [x, y, z]) => Math.max(most, Math.hypot(x, y, Math.max(0, z - rimHeight))), 0) +
    WALL_CLEARANCE_METRES;
  if (reach > cupRadius)
    throw new EarfieldError(
      `The ear does not fit the cup: it needs a cupRadius of ${millimetres(reach)}, and the rig has ${millimetres(cupRadius)}. Enlarge the cup, or check the mesh's units and origin.`,
    );
}

function checkFineness(mesh: Mesh, wavelengthMetres: number): void {
  const triangles = trianglesOf(mesh);
  const total = triangles.reduce((sum, { area }) => sum + area, 0);
  // Weighted by area, so that a few slivers do not count and a few large faces do.
  const longest = triangles.reduce((sum, { longestEdge, area }) => sum + (longestEdge * area) / total, 0);
  const allowed = wavelengthMetres / FEWEST_EDGES_PER_WAVELENGTH;
  if (longest > allowed)
    throw new EarfieldError(
      `The mesh is too coarse: the ear has edges of about ${millimetres(longest)}, and the top frequency allows ${millimetres(allowed)}. Use a finer mesh, or lower the top frequency.`,
    );
}

function microphoneAt(triangles: Triangle[], canal: Vector3): Piston {
  const nearest = triangles.reduce((a, b) => (distance(b.centre, canal) < distance(a.centre, canal) ? b : a));
  const gap = distance(nearest.centre, canal);
  if (gap > nearest.longestEdge + MICROPHONE_RADIUS_METRES)
    throw new EarfieldError(
      `The canal is ${millimetres(gap)} from the ear's surface. Give a point on it, in the mesh's own frame and units.`,
    );
  return triangles.flatMap(({ centre, normal, area }, triangle) =>
    distance(centre, canal) <= Math.max(1.2 * gap, MICROPHONE_RADIUS_METRES) &&
    dot(normal, nearest.normal) > 0
      ? [{ triangle, area }]
      : [],
  );
}

/** `file` is a closed ear or head, in metres or millimetres. `givenCanal` is in the same frame and units. */
export function seatEar(
  file: Mesh,
  cup: Cup,
  shortestWavelengthMetres: number,
  givenCanal?: Vector3,
): SeatedEar {
  checkClosed(file);
  const size = Math.max(...boundsOf(file.vertices).size);
  const unitMetres = size > LEAST_MILLIMETRES ? 0.001 : 1;
  if (size * unitMetres > LARGEST_HEAD_METRES)
    throw new EarfieldError(
      `The mesh measures ${millimetres(size * unitMetres)}, too much for an ear or a head. Save it in metres or millimetres.`,
    );
  const cutFromHead = size * unitMetres > LARGEST_EAR_METRES;
  const toCup = (point: Vector3): Vector3 => scale(cutFromHead ? towardCup(point, 0) : point, unitMetres);
  const stood = (cutFromHead ? cutPinna : standAlone)(
    facingOutward(moved(file, toCup)),
    givenCanal && toCup(givenCanal),
  );

  // A cup too small to have the canal on its axis is centred on the pinna.
  const centring = 1 - pinnaOffsetMetres(cup.cupRadius) / pinnaOffsetMetres(Number.POSITIVE_INFINITY);
  const bounds = boundsOf(stood.mesh.vertices);
  const shift = scale([bounds.centre[0], bounds.centre[1], 0], -centring);
  const mesh = moved(stood.mesh, (vertex) => add(vertex, shift));
  const canal = add(stood.canal, shift);
  checkFit(mesh, cup);
  checkFineness(mesh, shortestWavelengthMetres);
  const edgeMetres = Math.min(
    shortestWavelengthMetres / EDGES_PER_WAVELENGTH,
    LONGEST_EDGE_METRES,
    Math.max(...bounds.size) / 8,
  );
  // Finer in the concha, where the pressure is read.
  const triangles = trianglesOf(
    decimate(mesh, (place) => edgeMetres * Math.min(1, 0.6 + distance(place, canal) / 0.04)),
  ).filter(({ area }) => area > 1e-14);
  return {
    cutFromHead,
    triangles,
    insidePoints: insidePointsOf(triangles),
    canal,
    canalInMesh: scale(stood.canalAsGiven ? towardCup(stood.canalAsGiven, 0) : stood.canal, 1 / unitMetres),
    microphone: microphoneAt(triangles, canal),
  };
}
