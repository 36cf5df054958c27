import { Matrix, solve } from "ml-matrix";
import { centroidOf } from "../../../geometry/mesh-mend.ts";
import {
  add,
  cross,
  distance,
  dot,
  norm,
  scale,
  subtract,
  toRadians,
  unit,
  type Vector3,
} from "../../../geometry/vector.ts";
import { mean } from "../../../math/scalar.ts";
import type { Pinna } from "./pinna.ts";
import { greatestBy, nearestOf, neighbourhoods, type Sample } from "./samples.ts";

const HEAD_WIDTH_METRES = { least: 0.09, most: 0.23 };
const MATCH_METRES = 0.015;
/** Scans are levelled by the nose's tip, or by the Frankfurt plane, which puts it about 7° down. This is between. */
const NOSE_DIP_DEG = 3.5;
/** How far a nose stands out from the cheeks, at least. */
const LEAST_NOSE_METRES = 0.01;

/** In metres, on the file's axes. The origin is between the canals. */
export interface HeadFrame {
  origin: Vector3;
  front: Vector3;
  left: Vector3;
  up: Vector3;
  /** Without a nose, front and up come from the pinna alone. */
  hasNose: boolean;
}

interface Plane {
  through: Vector3;
  normal: Vector3;
}

const heightOver = ({ through, normal }: Plane, point: Vector3): number =>
  dot(subtract(point, through), normal);
const flattened = (vector: Vector3, normal: Vector3): Vector3 =>
  subtract(vector, scale(normal, dot(vector, normal)));

/** Moves the plane until the skin's mirror image lies on the skin (point to plane: Chen and Medioni 1992). */
function planeOfSymmetry(head: readonly Sample[], guess: Plane): Plane {
  const thinned = (count: number): Sample[] =>
    head.filter((_, at) => at % Math.ceil(head.length / count) === 0);
  const near = neighbourhoods(thinned(8000), MATCH_METRES);
  const probes = thinned(700);
  let plane = guess;
  for (let step = 0; step < 30; step++) {
    const { through, normal } = plane;
    const first = unit(cross(normal, Math.abs(normal[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]));
    const tilts = [first, cross(normal, first)];
    const rows = probes.flatMap(({ point }) => {
      const height = heightOver(plane, point);
      const image = subtract(point, scale(normal, 2 * height));
      const match = nearestOf(near(image), image);
      if (!match) return [];
      const gap = dot(subtract(image, match.point), match.normal);
      const facing = dot(normal, match.normal);
      const slopes = tilts.map(
        (tilt) => 2 * (dot(subtract(point, through), tilt) * facing + height * dot(tilt, match.normal)),
      );
      return [[...slopes, -2 * facing, gap].map((term) => term / Math.hypot(1, gap / 0.003))];
    });
    if (rows.length < 50) break;
    const [a, b, shift] = solve(
      new Matrix(rows.map((row) => row.slice(0, 3))),
      Matrix.columnVector(rows.map((row) => row[3])),
      true,
    ).to1DArray();
    plane = {
      through: add(through, scale(normal, shift)),
      normal: unit(add(normal, add(scale(tilts[0], a), scale(tilts[1], b)))),
    };
    if (Math.hypot(a, b) < 5e-4) break;
  }
  return plane;
}

/** The nose is where the midline stands out furthest from the cheeks, and its tip is furthest from the canals. */
function noseTip(
  head: readonly Sample[],
  plane: Plane,
  origin: Vector3,
  headWidthMetres: number,
): Vector3 | undefined {
  const strip = (offsetMetres: number): Vector3[] =>
    head
      .filter(({ point }) => Math.abs(Math.abs(heightOver(plane, point)) - offsetMetres) < 0.003)
      .map(({ point }) => flattened(subtract(point, origin), plane.normal));
  const [midline, cheeks] = [strip(0), strip(headWidthMetres / 6)];
  if (midline.length === 0 || cheeks.length === 0) return undefined;
  const proudOf = (point: Vector3): number =>
    Math.sqrt(
      cheeks.reduce(
        (least, [x, y, z]) =>
          Math.min(least, (x - point[0]) ** 2 + (y - point[1]) ** 2 + (z - point[2]) ** 2),
        1,
      ),
    );
  const proud = midline.map((point) => ({ point, metres: proudOf(point) }));
  const most = greatestBy(proud, ({ metres }) => metres).metres;
  if (most < LEAST_NOSE_METRES) return undefined;
  const best = greatestBy(proud, ({ metres }) => metres).point;
  const ridge = proud
    .filter(({ point, metres }) => metres > most / 2 && distance(point, best) < 0.03)
    .map(({ point }) => point);
  const furthest = norm(greatestBy(ridge, norm));
  return centroidOf(ridge.filter((point) => norm(point) > furthest - 0.002));
}

/** Undefined if there is no other side to the head, so that the pinna is on its own. */
export function findHeadFrame(
  samples: readonly Sample[],
  [pinna, ...others]: readonly Pinna[],
): HeadFrame | undefined {
  const isAcross = (point: Vector3, leastCosine: number): boolean => {
    const width = distance(point, pinna.centre);
    return (
      width > HEAD_WIDTH_METRES.least &&
      width < HEAD_WIDTH_METRES.most &&
      dot(subtract(pinna.centre, point), pinna.outward) > leastCosine * width
    );
  };
  const farSide = samples.filter(
    ({ point, normal }) => isAcross(point, 0.98) && dot(normal, pinna.outward) < -0.5,
  );
  if (farSide.length < 50) return undefined;
  const opposite =
    others.find(({ centre }) => isAcross(centre, 0.8))?.centre ??
    centroidOf(farSide.map(({ point }) => point));
  const through = centroidOf([pinna.centre, opposite]);
  // A head's width from its middle takes in the nose, and little of the shoulders.
  const width = distance(pinna.centre, opposite);
  const head = samples.filter(({ point }) => distance(point, through) < 1.05 * width);
  const plane = planeOfSymmetry(head, { through, normal: unit(subtract(pinna.centre, opposite)) });
  const canals = [pinna, ...others.filter(({ centre }) => centre === opposite)].map(({ canal }) => canal);
  const middle = centroidOf(canals);
  const origin = subtract(middle, scale(plane.normal, heightOver(plane, middle)));

  // A chest or the cut end of a neck can stand out too, but not where the pinna faces.
  const face = head.filter(
    ({ point }) => dot(unit(flattened(subtract(point, origin), plane.normal)), pinna.front) > 0.6,
  );
  const nose = noseTip(face, plane, origin, width);
  const ahead = unit(nose ?? flattened(pinna.front, plane.normal));
  // Behind the ears, the skull above is fuller than the nape below. The pinna settles a close case.
  const upright = cross(ahead, plane.normal);
  const fullness = (way: number): number => {
    const back = head
      .map(({ point }) => subtract(point, origin))
      .filter((offset) => dot(offset, ahead) < -0.02 && Math.abs(way * dot(offset, upright) - 0.045) < 0.015);
    return back.length > 0 ? mean(back.map((offset) => norm(flattened(offset, upright)))) : 0;
  };
  const left = scale(
    plane.normal,
    Math.sign(fullness(1) - fullness(-1) + 0.01 * dot(upright, pinna.up)) || 1,
  );
  const dip = toRadians(nose ? NOSE_DIP_DEG : 0);
  const front = add(scale(ahead, Math.cos(dip)), scale(cross(ahead, left), Math.sin(dip)));
  return { origin, front, left, up: cross(front, left), hasNose: nose !== undefined };
}
