import { boundsOf, type Face, facingOutward, insideOut, type Mesh, welded } from "./mesh.ts";
import { add, scale, type Vector3 } from "./vector.ts";

export const centroidOf = (points: readonly Vector3[]): Vector3 =>
  scale(points.reduce(add), 1 / points.length);

/** For each edge, the places `3 * face + corner` at which it starts. */
function edgeUses({ vertices, faces }: Mesh): Iterable<number[]> {
  const uses = new Map<number, number[]>();
  faces.forEach((face, index) => {
    face.forEach((from, corner) => {
      const to = face[(corner + 1) % 3];
      const key = Math.min(from, to) * vertices.length + Math.max(from, to);
      if (!uses.get(key)?.push(3 * index + corner)) uses.set(key, [3 * index + corner]);
    });
  });
  return uses.values();
}

/** The piece with the most faces, all wound alike, and the loops of vertices round its holes. */
function mainPiece(mesh: Mesh): { faces: Face[]; loops: number[][]; pieces: number } {
  const startOf = (use: number): number => mesh.faces[Math.floor(use / 3)][use % 3];
  // [3 * face + corner]: the same edge's use in the face across it.
  const across = new Int32Array(3 * mesh.faces.length).fill(-1);
  for (const uses of edgeUses(mesh)) {
    // Where sheets meet at an edge, each face joins one that runs the other way.
    uses.sort((a, b) => startOf(a) - startOf(b));
    for (let low = 0, high = uses.length - 1; low < high; low++, high--)
      [across[uses[low]], across[uses[high]]] = [uses[high], uses[low]];
  }
  const winding = new Int8Array(mesh.faces.length);
  let largest: number[] = [];
  let pieces = 0;
  for (let seed = 0; seed < winding.length; seed++) {
    if (winding[seed] !== 0) continue;
    winding[seed] = 1;
    const piece = [seed];
    for (const face of piece) {
      for (let use = 3 * face; use < 3 * face + 3; use++) {
        const other = Math.floor(across[use] / 3);
        if (other < 0 || winding[other] !== 0) continue;
        winding[other] = startOf(use) === startOf(across[use]) ? -winding[face] : winding[face];
        piece.push(other);
      }
    }
    pieces++;
    if (piece.length > largest.length) largest = piece;
  }
  const onward = new Map<number, number[]>();
  const faces = largest
    .sort((a, b) => a - b)
    .map((index): Face => {
      const face = mesh.faces[index];
      face.forEach((start, corner) => {
        if (across[3 * index + corner] >= 0) return;
        const end = face[(corner + 1) % 3];
        const [from, to] = winding[index] > 0 ? [start, end] : [end, start];
        if (!onward.get(from)?.push(to)) onward.set(from, [to]);
      });
      return winding[index] > 0 ? face : [face[0], face[2], face[1]];
    });
  return { faces, loops: loopsOf(onward), pieces };
}

/** Uses up the edges. Holes that touch at a vertex come out as separate loops. */
function loopsOf(onward: Map<number, number[]>): number[][] {
  const loops: number[][] = [];
  for (const start of onward.keys()) {
    const path: number[] = [];
    const placeOf = new Map<number, number>();
    for (let at: number | undefined = start; at !== undefined; at = onward.get(at)?.pop()) {
      const seen = placeOf.get(at);
      if (seen !== undefined) {
        const loop = path.splice(seen);
        for (const vertex of loop) placeOf.delete(vertex);
        loops.push(loop);
      }
      placeOf.set(at, path.push(at) - 1);
    }
  }
  return loops;
}

/** Closes each loop with a fan about its middle. A loop runs the way that its faces do. */
export function capped(mesh: Mesh, loops: readonly (readonly number[])[]): Mesh {
  const middles = loops.map((loop) => centroidOf(loop.map((vertex) => mesh.vertices[vertex])));
  const fans = loops.flatMap((loop, hole): Face[] =>
    loop.length === 3
      ? [[loop[2], loop[1], loop[0]]]
      : loop.map((from, at) => [loop[(at + 1) % loop.length], from, mesh.vertices.length + hole]),
  );
  return { vertices: [...mesh.vertices, ...middles], faces: [...mesh.faces, ...fans] };
}

/** A hole that spans this share of the whole is the surface's border. */
const BORDER_SHARE = 0.5;

export interface MendedMesh {
  /** One piece, facing outward, and closed but for `border`. It may keep unused vertices. */
  mesh: Mesh;
  border?: number[];
  /** Those that were filled. */
  holes: { centre: Vector3; span: number }[];
  strayPieces: number;
}

/** Drops stray pieces, winds the faces alike and fills the holes. */
export function mended(file: Mesh): MendedMesh {
  const { faces, loops, pieces } = mainPiece(file);
  const piece = { vertices: file.vertices, faces };
  const measured = (among: Iterable<number>): { centre: Vector3; span: number } => {
    const { centre, size } = boundsOf(Array.from(among, (vertex) => file.vertices[vertex]));
    return { centre, span: Math.max(...size) };
  };
  const holes = loops.map((loop) => ({ loop, ...measured(loop) })).sort((a, b) => b.span - a.span);
  const isOpen = holes.length > 0 && holes[0].span > BORDER_SHARE * measured(new Set(faces.flat())).span;
  const border = isOpen ? holes.shift()?.loop : undefined;
  const mesh = capped(
    piece,
    holes.map(({ loop }) => loop),
  );
  const solid = border ? capped(mesh, [border]) : mesh;
  const isOutward = facingOutward(solid) === solid;
  return {
    mesh: isOutward ? mesh : insideOut(mesh),
    border: isOutward ? border : border?.toReversed(),
    holes: holes.map(({ centre, span }) => ({ centre, span })),
    strayPieces: pieces - 1,
  };
}

/** Closed at its border too, and without unused vertices. */
export const solidOf = ({ mesh, border }: Pick<MendedMesh, "mesh" | "border">): Mesh =>
  welded(border ? capped(mesh, [border]) : mesh);
