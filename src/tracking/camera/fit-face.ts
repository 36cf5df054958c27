import type { Pose } from "../../geometry/pose.ts";
import {
  conjugate,
  fromAngles,
  fromRotationVector,
  multiply,
  type Quaternion,
  rotate,
  toAngles,
} from "../../geometry/quaternion.ts";
import { add, cross, dot, scale, subtract, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { FACE_POINTS } from "./face-shape.ts";
import type { FaceView } from "./face-view.ts";

/**
 * The head's pose with the camera at the origin, looking along −x. Someone in the middle of the picture who faces the
 * camera has no yaw, and their left is +y.
 */
export type Sighting = Pose;

/** Face Mesh shows a turn about a tenth too small. Stretching the depths that it gives makes up for that. */
export const RELIEF_GAIN = 1.2;
const STEPS = 8;
const AXES: Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function centreOf(points: readonly Vector3[]): Vector3 {
  const along = (axis: number): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return [along(0), along(1), along(2)];
}

function centred(points: readonly Vector3[]): Vector3[] {
  const centre = centreOf(points);
  return points.map((point) => [point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]]);
}

const EARS_TO_FACE = centreOf(FACE_POINTS.map(({ position }) => position));
const SHAPE = centred(FACE_POINTS.map(({ position }) => position));

/** The turn of a camera that looked along −x, and now looks straight at `point`. */
function aimAt(point: Vector3): Quaternion {
  const { azimuthDeg, elevationDeg } = toSpherical(scale(point, -1));
  return fromAngles({ yaw: azimuthDeg, pitch: elevationDeg, roll: 0 });
}

/** Cramer's rule, for a symmetric matrix. */
function solve([a, b, c]: Vector3[], right: Vector3): Vector3 {
  const minors = [cross(b, c), cross(c, a), cross(a, b)];
  return scale([dot(minors[0], right), dot(minors[1], right), dot(minors[2], right)], 1 / dot(a, minors[0]));
}

/** One Gauss–Newton step: the small turn ω that minimises Σ |seen − shape − ω × shape|², from I ω = Σ shape × seen. */
function bestTurn(shape: readonly Vector3[], seen: readonly Vector3[]): Vector3 {
  const moment = (a: number, b: number): number => shape.reduce((sum, point) => sum + point[a] * point[b], 0);
  const [xx, yy, zz] = [moment(0, 0), moment(1, 1), moment(2, 2)];
  const [xy, xz, yz] = [moment(0, 1), moment(0, 2), moment(1, 2)];
  const inertia: Vector3[] = [
    [yy + zz, -xy, -xz],
    [-xy, xx + zz, -yz],
    [-xz, -yz, xx + yy],
  ];
  return solve(inertia, shape.map((point, i) => cross(point, seen[i])).reduce(add));
}

function turnAll(turn: Quaternion, points: readonly Vector3[], size = 1): Vector3[] {
  const [a, b, c] = AXES.map((axis) => scale(rotate(turn, axis), size));
  return points.map(([x, y, z]) => [
    a[0] * x + b[0] * y + c[0] * z,
    a[1] * x + b[1] * y + c[1] * z,
    a[2] * x + b[2] * y + c[2] * z,
  ]);
}

/** Σ a·b, across the line of sight. */
const overlap = (a: readonly Vector3[], b: readonly Vector3[]): number =>
  a.reduce((sum, point, i) => sum + point[1] * b[i][1] + point[2] * b[i][2], 0);

/**
 * Fits the face to a view through a lens of focal length `focal`. The camera is first aimed at the face, since a face
 * at the side of the picture is seen from the side without having turned. Each step then undoes the perspective with
 * the depths of the step before, as in POSIT (DeMenthon and Davis 1995). It is not finite if no face fits.
 */
export function fitFace(view: FaceView, focal: number): Sighting {
  const middle = centreOf(view);
  const toMiddle: Vector3 = [-focal, middle[1], middle[2]];
  const aim = aimAt(toMiddle);
  const reliefUnit = (RELIEF_GAIN * focal) / dot(toMiddle, toMiddle);
  // [relief, y, z], in units of the face's distance.
  const rays = turnAll(
    conjugate(aim),
    view.map(([, y, z]) => [-focal, y, z]),
  ).map(([x, y, z], i): Vector3 => [view[i][0] * reliefUnit, y / -x, z / -x]);

  let turn: Quaternion = [1, 0, 0, 0];
  let nearness = Math.sqrt(overlap(rays, rays) / overlap(SHAPE, SHAPE));
  let seen = rays;
  for (let step = 0; step < STEPS; step++) {
    const expected = turnAll(turn, SHAPE, nearness);
    seen = rays.map(([relief, y, z], i) => [relief, y * (1 - expected[i][0]), z * (1 - expected[i][0])]);
    const around = centred(seen);
    turn = multiply(fromRotationVector(bestTurn(expected, around)), turn);
    const turned = turnAll(turn, SHAPE);
    nearness = Math.abs(overlap(turned, around)) / overlap(turned, turned);
  }
  const [, y, z] = centreOf(seen);
  const ears = subtract(scale([-1, y, z], 1 / nearness), rotate(turn, EARS_TO_FACE));
  return { position: rotate(aim, ears), ...toAngles(multiply(aim, turn)) };
}
