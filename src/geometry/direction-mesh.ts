import Delaunator from "delaunator";
import { angleBetweenDeg, cross, dot, scale, unit, type Vector3 } from "./vector.ts";

export interface Neighbour {
  index: number;
  weight: number;
}

/** Gaps are closed with a vertex that carries no data: at a pole if it is bare, at the side if a half is. */
const FILLERS: { direction: Vector3; gapDeg: number }[] = [
  { direction: [0, 0, 1], gapDeg: 25 },
  { direction: [0, 0, -1], gapDeg: 25 },
  { direction: [1, 0, 0], gapDeg: 75 },
  { direction: [-1, 0, 0], gapDeg: 75 },
  { direction: [0, 1, 0], gapDeg: 75 },
  { direction: [0, -1, 0], gapDeg: 75 },
];

/** Delaunay triangles on the sphere: the plane's, seen stereographically from the last vertex, and a fan to it. */
function triangulate(vertices: Vector3[]): Uint32Array {
  const poleIndex = vertices.length - 1;
  const pole = vertices[poleIndex];
  const across = unit(cross(pole, Math.abs(pole[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]));
  const along = cross(pole, across);
  const plane = new Float64Array(2 * poleIndex);
  for (let index = 0; index < poleIndex; index++) {
    const projected = scale(vertices[index], 1 / (1 - dot(vertices[index], pole)));
    plane[2 * index] = dot(projected, across);
    plane[2 * index + 1] = dot(projected, along);
  }
  const { triangles, hull } = new Delaunator(plane);
  const corners = new Uint32Array(triangles.length + 3 * hull.length);
  corners.set(triangles);
  for (const [at, corner] of hull.entries())
    corners.set([corner, hull[(at + 1) % hull.length], poleIndex], triangles.length + 3 * at);
  return corners;
}

interface Triangle {
  corners: number[];
  /** These turn a direction into the corners' weights. A flat triangle has none. */
  rows: Vector3[];
}

function triangleOf(corners: number[], vertices: readonly Vector3[]): Triangle {
  const [a, b, c] = corners.map((corner) => vertices[corner]);
  const volume = dot(a, cross(b, c));
  const rows = Math.abs(volume) < 1e-12 ? [] : [cross(b, c), cross(c, a), cross(a, b)];
  return { corners, rows: rows.map((row) => scale(row, 1 / volume)) };
}

const holds = ({ rows }: Triangle, direction: Vector3): boolean =>
  rows.length > 0 &&
  dot(rows[0], direction) > -1e-9 &&
  dot(rows[1], direction) > -1e-9 &&
  dot(rows[2], direction) > -1e-9;

/** Cells about 4° across. */
const cellOf = (direction: Vector3): number =>
  (Math.round(15 * direction[0]) * 32 + Math.round(15 * direction[1])) * 32 + Math.round(15 * direction[2]);

/** Finds the three directions of a set that surround any other, with weights that vary continuously. */
export class DirectionMesh {
  private readonly vertices: Vector3[];
  /** [vertex][x, y, z] of the given directions, flat for a quick search. */
  private readonly coordinates: Float64Array;
  /** [triangle][3]: indices of vertices. */
  readonly corners: Uint32Array;
  /** Each is worked out when first needed: the first sound waits for the constructor, and needs only a few. */
  private readonly triangles: (Triangle | undefined)[];
  /** By cell: the triangles found there before, which spare a moving source the search. */
  private readonly trianglesSeen = new Map<number, Triangle[]>();

  /** `directions` are distinct unit vectors. `corners` may be those of an earlier mesh of the same ones. */
  constructor(
    private readonly directions: readonly Vector3[],
    corners?: readonly number[],
  ) {
    this.coordinates = new Float64Array(directions.flat());
    const fillers = FILLERS.filter(({ direction, gapDeg }) => this.gapDeg(direction) > gapDeg);
    this.vertices = [...directions, ...fillers.map(({ direction }) => direction)];
    this.corners = corners ? new Uint32Array(corners) : triangulate(this.vertices);
    this.triangles = new Array(this.corners.length / 3).fill(undefined);
  }

  /** The angle from `direction` to the nearest one in the set. */
  gapDeg(direction: Vector3): number {
    return angleBetweenDeg(direction, this.directions[this.nearest(direction)]);
  }

  /** Weights sum to 1. Outside what the set covers, they are those of its edge. */
  neighbours(direction: Vector3): Neighbour[] {
    const triangle = this.triangleAround(direction);
    const found: Neighbour[] = [];
    let total = 0;
    for (let corner = 0; triangle && corner < 3; corner++) {
      const weight = dot(triangle.rows[corner], direction);
      if (triangle.corners[corner] >= this.directions.length || weight <= 1e-7) continue;
      found.push({ index: triangle.corners[corner], weight });
      total += weight;
    }
    for (const neighbour of found) neighbour.weight /= total;
    return found.length > 0 ? found : [{ index: this.nearest(direction), weight: 1 }];
  }

  private triangleAround(direction: Vector3): Triangle | undefined {
    const cell = cellOf(direction);
    const seen = this.trianglesSeen.get(cell) ?? [];
    for (const triangle of seen) if (holds(triangle, direction)) return triangle;
    const triangle = this.searchAt(this.nearest(direction), direction) ?? this.searchAll(direction);
    if (triangle) this.trianglesSeen.set(cell, [...seen, triangle]);
    return triangle;
  }

  private searchAt(vertex: number, direction: Vector3): Triangle | undefined {
    for (let at = this.corners.indexOf(vertex); at >= 0; at = this.corners.indexOf(vertex, at + 1)) {
      const triangle = this.triangleAt(Math.floor(at / 3));
      if (holds(triangle, direction)) return triangle;
    }
    return undefined;
  }

  private searchAll(direction: Vector3): Triangle | undefined {
    for (let index = 0; index < this.triangles.length; index++) {
      const triangle = this.triangleAt(index);
      if (holds(triangle, direction)) return triangle;
    }
    return undefined;
  }

  private triangleAt(index: number): Triangle {
    this.triangles[index] ??= triangleOf([...this.corners.subarray(3 * index, 3 * index + 3)], this.vertices);
    return this.triangles[index];
  }

  private nearest([x, y, z]: Vector3): number {
    const { coordinates } = this;
    let best = 0;
    let bestCosine = -2;
    for (let at = 0; at < coordinates.length; at += 3) {
      const cosine = coordinates[at] * x + coordinates[at + 1] * y + coordinates[at + 2] * z;
      if (cosine > bestCosine) {
        bestCosine = cosine;
        best = at;
      }
    }
    return best / 3;
  }
}
