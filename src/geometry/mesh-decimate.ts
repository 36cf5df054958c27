import { type Face, type Mesh, triangleOf, welded } from "./mesh.ts";
import { add, cross, distance, dot, norm, scale, subtract, type Vector3 } from "./vector.ts";

/** Collapsing edges below this share of the wanted length leaves about that length on average. */
const SHORTEST = 0.72;
const LONGEST = 1.6;
/** The cosine of the most that a face may turn in one collapse. */
const LEAST_ALIGNMENT = 0.5;
const PASSES = 24;

/**
 * Collapses short edges until they are about `edgeAt` long, keeping the volume and the topology.
 * The mesh is closed, or open only along z = 0, where its edge stays.
 */
export function decimate(mesh: Mesh, edgeAt: (place: Vector3) => number): Mesh {
  const vertices = [...mesh.vertices];
  const faces = new Set(mesh.faces.map((face): [number, number, number] => [...face]));
  const facesAt = vertices.map(() => new Set<[number, number, number]>());
  for (const face of faces) for (const corner of face) facesAt[corner].add(face);
  const neighbours = (vertex: number): Set<number> => new Set([...facesAt[vertex]].flat());
  const onRim = vertices.map((_, vertex) => neighbours(vertex).size - 1 > facesAt[vertex].size);

  function placeFor(a: number, b: number, around: Face[]): Vector3 {
    if (onRim[a] !== onRim[b]) return vertices[onRim[a] ? a : b];
    const middle = scale(add(vertices[a], vertices[b]), 0.5);
    if (onRim[a]) return middle;
    let volume = 0;
    let areas: Vector3 = [0, 0, 0];
    for (const face of around) {
      const [p, q, r] = face.map((corner) => subtract(vertices[corner], middle));
      volume += dot(p, cross(q, r));
      areas = add(areas, cross(subtract(q, p), subtract(r, p)));
    }
    const offset = scale(areas, volume / dot(areas, areas));
    return norm(offset) < distance(vertices[a], middle) && middle[2] * (middle[2] + offset[2]) > 0
      ? add(middle, offset)
      : middle;
  }

  function collapse(a: number, b: number): boolean {
    const around = [...new Set([...facesAt[a], ...facesAt[b]])];
    const shared = around.filter((face) => face.includes(a) && face.includes(b));
    const ofB = neighbours(b);
    const common = [...neighbours(a)].filter((vertex) => ofB.has(vertex)).length - 2;
    if (
      common !== shared.length ||
      around.length < 3 * shared.length ||
      (onRim[a] && onRim[b] && shared.length > 1)
    )
      return false;
    const place = placeFor(a, b, around);
    const kept = around.filter((face) => !shared.includes(face));
    const spoils = kept.some((face) => {
      const before = triangleOf(face.map((corner) => vertices[corner]));
      const after = triangleOf(
        face.map((corner) => (corner === a || corner === b ? place : vertices[corner])),
      );
      return (
        dot(before.normal, after.normal) < LEAST_ALIGNMENT ||
        after.corners.every((corner) => corner[2] === 0) ||
        after.longestEdge > Math.max(1.05 * before.longestEdge, LONGEST * edgeAt(place)) ||
        after.area / after.longestEdge ** 2 < Math.min(0.08, before.area / before.longestEdge ** 2)
      );
    });
    if (spoils) return false;
    vertices[a] = place;
    onRim[a] ||= onRim[b];
    for (const face of shared) {
      faces.delete(face);
      for (const corner of face) facesAt[corner].delete(face);
    }
    for (const face of facesAt[b]) {
      face[face.indexOf(b)] = a;
      facesAt[a].add(face);
    }
    facesAt[b].clear();
    return true;
  }

  for (let pass = 0; pass < PASSES; pass++) {
    const short: { a: number; b: number; share: number }[] = [];
    for (const face of faces) {
      face.forEach((a, corner) => {
        const b = face[(corner + 1) % 3];
        const share = distance(vertices[a], vertices[b]) / edgeAt(vertices[a]);
        if (share < SHORTEST && (a < b || onRim[a])) short.push({ a, b, share });
      });
    }
    const touched = new Set<number>();
    for (const { a, b } of short.sort((first, second) => first.share - second.share)) {
      if (!touched.has(a) && !touched.has(b) && collapse(a, b)) touched.add(a).add(b);
    }
    if (touched.size === 0) break;
  }
  return welded({ vertices, faces: [...faces] });
}
