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
function triangulate(vertices: Vector3[]): number[] {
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
  return [
    ...triangles,
    ...[...hull].flatMap((corner, at) => [corner, hull[(at + 1) % hull.length], poleIndex]),
  ];
}

/** Finds the three directions of a set that surround any other, with weights that vary continuously. */
export class DirectionMesh {
  private readonly vertices: Vector3[];
  /** [vertex][x, y, z] of the given directions, flat for a quick search. */
  private readonly coordinates: Float64Array;
  /** For each triangle: its corners, and the rows that turn a direction into their weights. */
  private readonly triangles: { corners: number[]; rows: Vector3[] }[] = [];
  private readonly trianglesAt: number[][];

  /** `directions` are distinct unit vectors. */
  constructor(private readonly directions: readonly Vector3[]) {
    this.coordinates = Float64Array.from(directions.flat());
    const fillers = FILLERS.filter(({ direction, gapDeg }) => this.gapDeg(direction) > gapDeg);
    this.vertices = [...directions, ...fillers.map(({ direction }) => direction)];
    this.trianglesAt = this.vertices.map(() => []);
    const flat = triangulate(this.vertices);
    for (let at = 0; at < flat.length; at += 3) {
      const corners = flat.slice(at, at + 3);
      const [a, b, c] = corners.map((corner) => this.vertices[corner]);
      const volume = dot(a, cross(b, c));
      if (Math.abs(volume) < 1e-12) continue;
      for (const corner of corners) this.trianglesAt[corner].push(this.triangles.length);
      const rows = [cross(b, c), cross(c, a), cross(a, b)].map((row) => scale(row, 1 / volume));
      this.triangles.push({ corners, rows });
    }
  }

  /** The angle from `direction` to the nearest one in the set. */
  gapDeg(direction: Vector3): number {
    return angleBetweenDeg(direction, this.directions[this.nearest(direction)]);
  }

  /** Weights sum to 1. Outside what the set covers, they are those of its edge. */
  neighbours(direction: Vector3): Neighbour[] {
    const nearest = this.nearest(direction);
    const holds = ({ rows }: { rows: Vector3[] }): boolean =>
      rows.every((row) => dot(row, direction) > -1e-9);
    const triangle =
      this.trianglesAt[nearest].map((index) => this.triangles[index]).find(holds) ??
      this.triangles.find(holds);
    const found = (triangle?.corners ?? [])
      .map((index, corner) => ({ index, weight: triangle ? dot(triangle.rows[corner], direction) : 0 }))
      .filter(({ index, weight }) => index < this.directions.length && weight > 1e-7);
    const total = found.reduce((sum, { weight }) => sum + weight, 0);
    if (found.length === 0) return [{ index: nearest, weight: 1 }];
    return found.map(({ index, weight }) => ({ index, weight: weight / total }));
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
