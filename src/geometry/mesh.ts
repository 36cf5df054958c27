import { EarfieldError } from "../errors.ts";
import { add, cross, distance, dot, norm, scale, subtract, unit, type Vector3 } from "./vector.ts";

export type Face = readonly [number, number, number];

/** Seen from the air, each face runs anticlockwise. */
export interface Mesh {
  vertices: readonly Vector3[];
  faces: readonly Face[];
}

export interface Triangle {
  corners: readonly Vector3[];
  centre: Vector3;
  /** Into the air. */
  normal: Vector3;
  area: number;
  longestEdge: number;
}

export function triangleOf(corners: readonly Vector3[]): Triangle {
  const [a, b, c] = corners;
  const across = cross(subtract(b, a), subtract(c, a));
  return {
    corners,
    centre: scale(add(a, add(b, c)), 1 / 3),
    normal: unit(across),
    area: norm(across) / 2,
    longestEdge: Math.max(distance(a, b), distance(b, c), distance(c, a)),
  };
}

export const trianglesOf = ({ vertices, faces }: Mesh): Triangle[] =>
  faces.map((face) => triangleOf(face.map((corner) => vertices[corner])));

export const pointIn = ({ corners: [a, b, c] }: Pick<Triangle, "corners">, u: number, v: number): Vector3 =>
  add(scale(a, 1 - u - v), add(scale(b, u), scale(c, v)));

export const moved = ({ vertices, faces }: Mesh, move: (vertex: Vector3) => Vector3): Mesh => ({
  vertices: vertices.map(move),
  faces,
});

export const insideOut = ({ vertices, faces }: Mesh): Mesh => ({
  vertices,
  faces: faces.map(([a, b, c]) => [a, c, b]),
});

/** For a closed mesh, however it was wound or mirrored. */
export function facingOutward(mesh: Mesh): Mesh {
  const { vertices, faces } = mesh;
  const volume = faces.reduce((sum, [a, b, c]) => sum + dot(vertices[a], cross(vertices[b], vertices[c])), 0);
  return volume < 0 ? insideOut(mesh) : mesh;
}

export function boundsOf(points: readonly Vector3[]): { centre: Vector3; size: Vector3 } {
  const extreme = (pick: (a: number, b: number) => number): Vector3 =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]);
  const [low, high] = [extreme(Math.min), extreme(Math.max)];
  return { centre: scale(add(low, high), 0.5), size: subtract(high, low) };
}

/** Joins vertices at the same place, and drops unused ones and faces with a repeated corner. */
export function welded(mesh: Mesh): Mesh {
  const vertices: Vector3[] = [];
  const known = new Map<string, number>();
  const renumbered = new Int32Array(mesh.vertices.length).fill(-1);
  const indexOf = (old: number): number => {
    if (renumbered[old] < 0) {
      const key = mesh.vertices[old].join();
      renumbered[old] = known.get(key) ?? vertices.push(mesh.vertices[old]) - 1;
      known.set(key, renumbered[old]);
    }
    return renumbered[old];
  };
  const faces = mesh.faces
    .map(([a, b, c]): Face => [indexOf(a), indexOf(b), indexOf(c)])
    .filter(([a, b, c]) => a !== b && b !== c && c !== a);
  return { vertices, faces };
}

/** Refuses a surface that does not divide the air from a solid. */
export function checkClosed({ vertices, faces }: Mesh): void {
  const edges = new Map<number, { uses: number; balance: number }>();
  for (const face of faces) {
    face.forEach((from, corner) => {
      const to = face[(corner + 1) % 3];
      const key = Math.min(from, to) * vertices.length + Math.max(from, to);
      const { uses, balance } = edges.get(key) ?? { uses: 0, balance: 0 };
      edges.set(key, { uses: uses + 1, balance: balance + Math.sign(to - from) });
    });
  }
  const faults = [...edges].filter(([, { balance }]) => balance !== 0);
  if (faults.length === 0) return;
  const open = faults.filter(([, { uses }]) => uses % 2 === 1);
  const place = vertices[(open[0] ?? faults[0])[0] % vertices.length]
    .map((part) => Number(part.toPrecision(4)))
    .join(", ");
  throw new EarfieldError(
    open.length > 0
      ? `The mesh is open: ${open.length} edges border a hole, one of them at (${place}). Fill the holes in a mesh editor, so that the surface is closed.`
      : `Some of the mesh's triangles face in and some out, as at (${place}). Recalculate its normals in a mesh editor.`,
  );
}

/** How far along `direction` the nearest triangle is, or Infinity (Möller and Trumbore 1997). */
export function rayDistance(triangles: readonly Triangle[], from: Vector3, direction: Vector3): number {
  let nearest = Number.POSITIVE_INFINITY;
  for (const { corners } of triangles) {
    const [first, second, offset] = [corners[1], corners[2], from].map((point) =>
      subtract(point, corners[0]),
    );
    const [p, q] = [cross(direction, second), cross(offset, first)];
    const [u, v, along] = [dot(offset, p), dot(direction, q), dot(second, q)].map(
      (value) => value / dot(first, p),
    );
    if (u > -1e-9 && v > -1e-9 && u + v < 1 + 1e-9 && along > 1e-7) nearest = Math.min(nearest, along);
  }
  return nearest;
}

/** The part above z = 0. Where it was cut, its edge lies exactly in that plane. */
export function aboveFloor(mesh: Mesh): Mesh {
  const vertices = [...mesh.vertices];
  const crossing = (above: Vector3, below: Vector3): number => {
    const [x, y] = add(below, scale(subtract(above, below), below[2] / (below[2] - above[2])));
    return vertices.push([x, y, 0]) - 1;
  };
  const faces = mesh.faces.flatMap((face) => {
    const outline = face.flatMap((index, corner) => {
      const [from, to] = [vertices[index], vertices[face[(corner + 1) % 3]]];
      if (from[2] > 0) return to[2] > 0 ? [index] : [index, crossing(from, to)];
      return to[2] > 0 ? [crossing(to, from)] : [];
    });
    return outline.slice(2).map((last, at): Face => [outline[0], outline[at + 1], last]);
  });
  return welded({ vertices, faces });
}

/** The connected piece that comes nearest to `point`. */
export function pieceNearest({ vertices, faces }: Mesh, point: Vector3): Mesh {
  const parents = vertices.map((_, index) => index);
  const rootOf = (start: number): number => {
    let index = start;
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  for (const [a, b, c] of faces) for (const other of [b, c]) parents[rootOf(other)] = rootOf(a);
  const nearest = vertices.reduce(
    (best, vertex, index) => (distance(vertex, point) < distance(vertices[best], point) ? index : best),
    0,
  );
  return welded({ vertices, faces: faces.filter(([a]) => rootOf(a) === rootOf(nearest)) });
}

/** Sweeps a curve of [radius, z] about z. Going along it, with the radius to the right, the air is on the left. */
export function revolved(profile: readonly (readonly [number, number])[], edgeMetres: number): Mesh {
  const vertices: Vector3[] = [];
  const rings = profile.map(([radius, z], ring) => {
    const count = radius < 1e-9 ? 1 : Math.max(5, Math.round((2 * Math.PI * radius) / edgeMetres));
    const turnOf = (step: number): number => (2 * Math.PI * (step + (ring % 2) / 2)) / count;
    const first = vertices.length;
    for (let step = 0; step < count; step++)
      vertices.push([radius * Math.cos(turnOf(step)), radius * Math.sin(turnOf(step)), z]);
    return { steps: count > 1 ? count : 0, turnOf, at: (step: number): number => first + (step % count) };
  });
  const faces: Face[] = [];
  rings.slice(1).forEach((next, index) => {
    const ring = rings[index];
    for (let here = 0, there = 0; here < ring.steps || there < next.steps; ) {
      const staysHere =
        there === next.steps || (here < ring.steps && ring.turnOf(here + 0.5) < next.turnOf(there + 0.5));
      faces.push([ring.at(here), next.at(there), staysHere ? ring.at(++here) : next.at(++there)]);
    }
  });
  return { vertices, faces };
}

/** [radius, z] from the pole down to `polarRadians`, spaced for equilateral triangles. */
export function arcProfile(
  radius: number,
  centreZ: number,
  polarRadians: number,
  edgeMetres: number,
): [number, number][] {
  const steps = Math.ceil((radius * polarRadians) / (0.866 * edgeMetres));
  return Array.from({ length: steps + 1 }, (_, step) => [
    radius * Math.sin((polarRadians * step) / steps),
    centreZ + radius * Math.cos((polarRadians * step) / steps),
  ]);
}
