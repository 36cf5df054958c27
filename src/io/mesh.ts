import { EarfieldError } from "../errors.ts";
import { type Face, type Mesh, welded } from "../geometry/mesh.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { checkTriangleCount, damagedMesh, decodePly } from "./mesh-ply.ts";

const STL_HEADER_BYTES = 84;
const STL_TRIANGLE_BYTES = 50;
/** Past any head in any unit, and far from where areas and volumes overflow. */
const MAX_COORDINATE = 1e12;

function fromCorners(vertices: Vector3[]): Mesh {
  if (vertices.length % 3 !== 0) throw damagedMesh("it ends early");
  return {
    vertices,
    faces: Array.from(
      { length: vertices.length / 3 },
      (_, face): Face => [3 * face, 3 * face + 1, 3 * face + 2],
    ),
  };
}

function decodeTextStl(bytes: Uint8Array): Mesh {
  const text = new TextDecoder().decode(bytes);
  const vertexLine = /^[ \t]{0,99}vertex\s+(\S+)\s+(\S+)\s+(\S+)/gim;
  // The file gives no count, and counting is much quicker than reading.
  for (let corners = 1; vertexLine.test(text); corners++) checkTriangleCount(corners / 3);
  return fromCorners(
    Array.from(text.matchAll(vertexLine), ([, x, y, z]) => [Number(x), Number(y), Number(z)]),
  );
}

function decodeAny(bytes: Uint8Array): Mesh {
  const start = new TextDecoder().decode(bytes.subarray(0, 512));
  if (/^ply\s/.test(start)) return decodePly(bytes);
  // A binary STL may begin with "solid" too, but its triangle count holds a zero byte.
  if (/^\s*solid/i.test(start) && !start.includes("\0")) return decodeTextStl(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (
    bytes.length < STL_HEADER_BYTES ||
    bytes.length < STL_HEADER_BYTES + STL_TRIANGLE_BYTES * view.getUint32(80, true)
  )
    throw new EarfieldError("The file is not a whole PLY or STL mesh. Export it as one of those.");
  const count = view.getUint32(80, true);
  checkTriangleCount(count);
  return fromCorners(
    Array.from({ length: 3 * count }, (_, corner) => {
      const at = STL_HEADER_BYTES + STL_TRIANGLE_BYTES * Math.floor(corner / 3) + 12 * (1 + (corner % 3));
      return [view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true)];
    }),
  );
}

/** A PLY or STL file, text or binary, in its own units. */
export function decodeMesh(bytes: Uint8Array): Mesh {
  if (bytes.length > LIMITS.maxMeshFileBytes)
    throw new EarfieldError(
      `The mesh file is over ${LIMITS.maxMeshFileBytes / 2 ** 20} MB. Decimate it in a mesh editor.`,
    );
  const raw = decodeAny(bytes);
  if (!raw.vertices.every((vertex) => vertex.every((value) => Math.abs(value) <= MAX_COORDINATE)))
    throw damagedMesh("a vertex lacks a usable x, y or z");
  if (!raw.faces.every((face) => face.every((corner) => raw.vertices[corner])))
    throw damagedMesh("a face names a vertex that is not there");
  const mesh = welded(raw);
  if (mesh.faces.length === 0)
    throw new EarfieldError("The mesh has no triangles. Export a surface, not a cloud of points.");
  return mesh;
}
