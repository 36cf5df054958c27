import Delaunator from "delaunator";
import { EarfieldError } from "../../errors.ts";
import type { Face, Mesh } from "../../geometry/mesh.ts";
import { millimetres } from "../../geometry/millimetres.ts";
import { add, cross, distance, dot, norm, scale, type Vector3 } from "../../geometry/vector.ts";
import { type Cup, type DriverPlace, directionOf } from "../../rig/cup-geometry.ts";

// Until the shell is finished, points are measured from the dome's centre, so the floor is at −rimHeight.

/** A thinner strip of wall beside a hole counts as none. */
const LEAST_STRIP_METRES = 0.0001;
/** Facets then stray from the true wall by about a five-thousandth of its radius. */
const EDGES_PER_RADIUS = 30;
const HOLE_SIDES = 64;
const MOST_HOLE_SIDES = 4096;

/** Where a straight bore along the driver's axis meets a wall of this radius. Anticlockwise from outside. */
function holeOutline(place: DriverPlace, holeRadius: number, radius: number, sides: number): Vector3[] {
  const axis = directionOf(place);
  const down = directionOf({ ...place, polar: place.polar + 90 });
  const across = cross(axis, down);
  return Array.from({ length: sides }, (_, side) => {
    const turn = (2 * Math.PI * side) / sides;
    const start = add(scale(down, holeRadius * Math.cos(turn)), scale(across, holeRadius * Math.sin(turn)));
    const onDome = add(start, scale(axis, Math.sqrt(radius ** 2 - holeRadius ** 2)));
    if (onDome[2] >= 0) return onDome;
    // On the cylinder, a·s² + 2b·s + c = 0.
    const a = axis[0] ** 2 + axis[1] ** 2;
    const b = start[0] * axis[0] + start[1] * axis[1];
    const c = start[0] ** 2 + start[1] ** 2 - radius ** 2;
    return add(start, scale(axis, (Math.sqrt(b * b - a * c) - b) / a));
  });
}

/** Holes are nearest to each other and to the rim on the inside of the wall. */
function checkHoles({ drivers, cupRadius, rimHeight, driverRadius }: Cup): void {
  const size = millimetres(2 * driverRadius);
  if (driverRadius > cupRadius - LEAST_STRIP_METRES) {
    throw new EarfieldError(
      `A hole of ${size} does not fit a cup that is ${millimetres(2 * cupRadius)} across. Use smaller drivers, or enlarge the cup.`,
    );
  }
  const centres = drivers.map((place) => scale(directionOf(place), cupRadius));
  const strip = millimetres(LEAST_STRIP_METRES);
  centres.forEach((centre, driver) => {
    const other = centres.findIndex((at) => distance(at, centre) < 2 * driverRadius + LEAST_STRIP_METRES);
    if (other < driver) {
      throw new EarfieldError(
        `The holes of drivers ${other + 1} and ${driver + 1} run into each other: they are ${size} across, with centres ${millimetres(distance(centres[other], centre))} apart. Leave at least ${strip} of wall between them, or use smaller drivers.`,
      );
    }
    const [lowest] = holeOutline(drivers[driver], driverRadius, cupRadius, 1);
    if (lowest[2] + rimHeight < LEAST_STRIP_METRES) {
      throw new EarfieldError(
        `The hole of driver ${driver + 1} cuts the cup's rim. Leave at least ${strip} of wall below it: lower its polar angle, or raise rimHeight.`,
      );
    }
  });
}

function ring(radius: number, height: number, count: number, stagger: number): Vector3[] {
  return Array.from({ length: count }, (_, step) => {
    const turn = (2 * Math.PI * (step + stagger)) / count;
    return [radius * Math.cos(turn), radius * Math.sin(turn), height];
  });
}

const RIM_SIDES = Math.round(2 * Math.PI * EDGES_PER_RADIUS);

/** Points spread evenly over a wall, but for its rim and the neighbourhood of its holes. */
function wallPoints({ drivers, rimHeight, driverRadius }: Cup, radius: number): Vector3[] {
  const edge = radius / EDGES_PER_RADIUS;
  const length = (Math.PI / 2) * radius + rimHeight;
  const rows = Math.round(length / (0.866 * edge));
  const axes = drivers.map(directionOf);
  const isInHole = (point: Vector3): boolean =>
    axes.some((axis) => dot(axis, point) > 0 && norm(cross(axis, point)) < driverRadius + edge / 4);
  return Array.from({ length: rows }, (_, row) => {
    const fromPole = (length * row) / rows;
    const polar = Math.min(fromPole / radius, Math.PI / 2);
    const height = radius * Math.cos(polar) - (fromPole - polar * radius);
    const count = Math.max(1, Math.round(RIM_SIDES * Math.sin(polar)));
    return ring(radius * Math.sin(polar), height, count, ((rows - row) % 2) / 2);
  })
    .flat()
    .filter((point) => !isInHole(point));
}

/**
 * A map of the wall onto a disc that keeps angles, so that Delaunay's triangles are well shaped on the wall too:
 * stereographic on the dome, and exponential on the cylinder.
 */
function flattened([x, y, z]: Vector3, radius: number): [number, number] {
  const factor = z >= 0 ? 1 / (radius + z) : Math.exp(-z / radius) / radius;
  return [x * factor, y * factor];
}

/** One side of the wall, facing away from the ear. Its vertices start with the rim's, and then each hole's. */
interface Skin extends Mesh {
  /** The holes whose outline the triangles cross. */
  crossed: number[];
}

function skinOf(cup: Cup, radius: number, sides: readonly number[]): Skin {
  const rim = ring(radius, -cup.rimHeight, RIM_SIDES, 0);
  const holes = cup.drivers.map((place, hole) => holeOutline(place, cup.driverRadius, radius, sides[hole]));
  const vertices = [...rim, ...holes.flat(), ...wallPoints(cup, radius)];
  const holeOf = [...rim.map(() => undefined), ...holes.flatMap((outline, hole) => outline.map(() => hole))];
  const { triangles } = Delaunator.from(vertices.map((vertex) => flattened(vertex, radius)));
  const faces: Face[] = [];
  const covering = holes.map(() => 0);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, c, b] = triangles.subarray(at, at + 3);
    const hole = holeOf[a];
    // A triangle inside an outline takes its corners in the outline's order, and one in a bay outside does not.
    const isInOrder = Number(a < b) + Number(b < c) + Number(c < a) === 2;
    if (hole !== undefined && holeOf[b] === hole && holeOf[c] === hole && isInOrder) covering[hole]++;
    else faces.push([a, b, c]);
  }
  return {
    vertices,
    faces,
    crossed: sides.flatMap((count, hole) => (covering[hole] === count - 2 ? [] : hole)),
  };
}

/** The band between a loop of the outer skin and the same loop of the inner, facing the loop's inside. */
function band(first: number, count: number, innerOffset: number): Face[] {
  return Array.from({ length: count }, (_, step): Face[] => {
    const [from, to] = [first + step, first + ((step + 1) % count)];
    return [
      [from, to, to + innerOffset],
      [from, to + innerOffset, from + innerOffset],
    ];
  }).flat();
}

const reversed = ([a, b, c]: Face): Face => [a, c, b];

/** The cup as a solid, in its own frame. The wall grows outward, so the air inside is the air that was simulated. */
export function cupShell(cup: Cup, wallMetres: number): Mesh {
  checkHoles(cup);
  const sides = cup.drivers.map(() => HOLE_SIDES);
  while (Math.max(...sides) <= MOST_HOLE_SIDES) {
    const [outer, inner] = [wallMetres, 0].map((out) => skinOf(cup, cup.cupRadius + out, sides));
    // Edges that are short enough are always among Delaunay's.
    const crossed = new Set([...outer.crossed, ...inner.crossed]);
    for (const hole of crossed) sides[hole] *= 2;
    if (crossed.size > 0) continue;
    const offset = outer.vertices.length;
    const firstOf = (hole: number): number => sides.slice(0, hole).reduce((sum, n) => sum + n, RIM_SIDES);
    return {
      vertices: [...outer.vertices, ...inner.vertices].map((vertex) => add(vertex, [0, 0, cup.rimHeight])),
      faces: [
        ...outer.faces,
        ...inner.faces.map(([a, b, c]) => reversed([a + offset, b + offset, c + offset])),
        ...band(0, RIM_SIDES, offset).map(reversed),
        ...sides.flatMap((count, hole) => band(firstOf(hole), count, offset)),
      ],
    };
  }
  throw new EarfieldError(
    "The holes leave too little of the cup's wall. Use smaller drivers, or enlarge the cup.",
  );
}
