import { Matrix, solve } from "ml-matrix";
import { EarfieldError } from "../../errors.ts";
import {
  aboveFloor,
  boundsOf,
  type Mesh,
  moved,
  pieceNearest,
  type Triangle,
  trianglesOf,
} from "../../geometry/mesh.ts";
import { add, cross, dot, scale, subtract, unit, type Vector3 } from "../../geometry/vector.ts";
import { median } from "../../math/scalar.ts";

const SKIN_RADIUS_METRES = 0.055;
const PINNA_RADIUS_METRES = 0.045;
/** What stands this far proud of the skin is pinna. */
const PROUD_METRES = 0.004;
/** The back of even a small pinna has more than this: 1 cm². */
const LEAST_OVERHANG_SQUARE_METRES = 1e-4;
const CONCHA_CLEARANCE_METRES = 0.001;
/** Outside the pinna's outline, the skin falls to the floor at this slope. */
const SKIRT_SLOPE = 2;
const OUTLINE_SIDES = 24;

const noPinna = (): EarfieldError =>
  new EarfieldError(
    "No pinna was found on this head. Use a life-size scan in which the pinna stands clear of the skin and hair.",
  );

const acrossMetres = (a: Vector3, b: Vector3): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** On the side of a head, only the back of the pinna faces inward. */
function overhangCentre(side: Triangle[]): Vector3 {
  const overhang = side.filter(({ normal }) => normal[2] < -0.5);
  if (overhang.reduce((sum, { area }) => sum + area, 0) < LEAST_OVERHANG_SQUARE_METRES) throw noPinna();
  const middle = (axis: number): number => median(overhang.map(({ centre }) => centre[axis]));
  return [middle(0), middle(1), middle(2)];
}

/** The skin as a quadric about `centre`, fitted again and again without what stands out from it. */
function fitSkin(around: Triangle[], centre: Vector3): { normal: Vector3; heightOf(point: Vector3): number } {
  const termsOf = (point: Vector3): number[] => {
    const [x, y] = subtract(point, centre);
    return [1, x, y, x * x, x * y, y * y];
  };
  let factors: number[] = [];
  const heightOf = (point: Vector3): number =>
    termsOf(point).reduce((left, term, at) => left - term * factors[at], point[2]);
  const facingOut = around.filter(({ normal }) => normal[2] > 0.7);
  let skin = facingOut.filter((triangle) => acrossMetres(triangle.centre, centre) > 0.035);
  for (const toleranceMetres of [0.006, 0.004, 0.003, 0.002, 0.002]) {
    if (skin.length < 12) throw noPinna();
    factors = solve(
      new Matrix(
        skin.map((triangle) => termsOf(triangle.centre).map((term) => term * Math.sqrt(triangle.area))),
      ),
      Matrix.columnVector(skin.map((triangle) => triangle.centre[2] * Math.sqrt(triangle.area))),
    ).to1DArray();
    skin = facingOut.filter((triangle) => Math.abs(heightOf(triangle.centre)) < toleranceMetres);
  }
  return { normal: unit([-factors[1], -factors[2], 1]), heightOf };
}

/** How far a point is outside the convex outline of `points`, seen along z. Negative inside. */
function outlineOf(points: Vector3[]): (point: Vector3) => number {
  const sides = Array.from({ length: OUTLINE_SIDES }, (_, side) => {
    const turn = (2 * Math.PI * side) / OUTLINE_SIDES;
    const heading: Vector3 = [Math.cos(turn), Math.sin(turn), 0];
    return { heading, reach: points.reduce((most, point) => Math.max(most, dot(point, heading)), -1) };
  });
  return (point) =>
    sides.reduce((most, { heading, reach }) => Math.max(most, dot(point, heading) - reach), -1);
}

/**
 * Cuts the outermost pinna from a head on the cup's axes. The floor is parallel to the skin and just under the
 * concha, so that the pinna keeps its shape. The canal, by default the lower half's deepest point, is on the z axis.
 */
export function cutPinna(
  head: Mesh,
  givenCanal?: Vector3,
): { mesh: Mesh; canal: Vector3; canalAsGiven: Vector3 } {
  const bounds = boundsOf(head.vertices);
  const side = trianglesOf(head).filter(({ centre }) => centre[2] > bounds.centre[2] + 0.25 * bounds.size[2]);
  const centre = overhangCentre(side);
  const around = side.filter((triangle) => acrossMetres(triangle.centre, centre) < SKIN_RADIUS_METRES);
  const { normal, heightOf } = fitSkin(around, centre);
  const front = unit(cross([0, 1, 0], normal));
  const up = cross(normal, front);
  const levelled = (point: Vector3): Vector3 => [dot(point, front), dot(point, up), dot(point, normal)];

  const points = [...new Set(around.flatMap(({ corners }) => corners))];
  const outside = outlineOf(
    points
      .filter((point) => heightOf(point) > PROUD_METRES && acrossMetres(point, centre) < PINNA_RADIUS_METRES)
      .map(levelled),
  );
  const within = points.filter((point) => outside(levelled(point)) < -0.002);
  const deepestOf = (among: Vector3[]): Vector3 => {
    if (among.length === 0) throw noPinna();
    return levelled(among.reduce((a, b) => (heightOf(b) < heightOf(a) ? b : a)));
  };
  const deepest = deepestOf(within);
  // The hollow above the canal's can be the deeper of the two.
  const middle = boundsOf(within).centre;
  const canal = givenCanal ? levelled(givenCanal) : deepestOf(within.filter((point) => point[1] < middle[1]));
  const origin: Vector3 = [canal[0], canal[1], deepest[2] - CONCHA_CLEARANCE_METRES];
  const sunk = moved(head, (vertex) => {
    const point = levelled(vertex);
    return subtract(point, [origin[0], origin[1], origin[2] + SKIRT_SLOPE * Math.max(0, outside(point))]);
  });
  return {
    mesh: pieceNearest(aboveFloor(sunk), subtract(deepest, origin)),
    canal: subtract(canal, origin),
    canalAsGiven: add(scale(front, canal[0]), add(scale(up, canal[1]), scale(normal, canal[2]))),
  };
}
