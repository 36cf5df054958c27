import { EarfieldError } from "../../errors.ts";
import { insideOut, type Mesh, moved, trianglesOf } from "../../geometry/mesh.ts";
import { LIMITS } from "../../limits.ts";
import type { Cup } from "../../rig/cup-geometry.ts";
import { cupShell } from "./cup-shell.ts";

const HEADER_BYTES = 80;
const FACET_BYTES = 50;

function encodeStl(mesh: Mesh, header: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(HEADER_BYTES + 4 + FACET_BYTES * mesh.faces.length);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(header));
  view.setUint32(HEADER_BYTES, mesh.faces.length, true);
  // Normals come from the corners as they are stored, which is how a checker finds them.
  const stored = moved(mesh, ([x, y, z]) => [Math.fround(x), Math.fround(y), Math.fround(z)]);
  trianglesOf(stored).forEach(({ normal, corners }, facet) => {
    [normal, ...corners].forEach((vector, at) => {
      const start = HEADER_BYTES + 4 + FACET_BYTES * facet + 12 * at;
      for (let axis = 0; axis < 3; axis++) view.setFloat32(start + 4 * axis, vector[axis], true);
    });
  });
  return bytes;
}

/** A binary STL in millimetres. The rim lies on z = 0 and y is up, so x is the right cup's front and the left's back. */
export function cupStl(cup: Cup, side: "left" | "right", wallMetres = 0.003): Uint8Array<ArrayBuffer> {
  const { minCupWallMetres: least, maxCupWallMetres: most } = LIMITS;
  if (!(wallMetres >= least && wallMetres <= most)) {
    throw new EarfieldError(`The cup's wall is ${wallMetres} m thick. Give ${least} to ${most}, in metres.`);
  }
  const right = moved(cupShell(cup, wallMetres), ([x, y, z]) => [1000 * x, 1000 * y, 1000 * z]);
  const mesh = side === "right" ? right : insideOut(moved(right, ([x, y, z]) => [-x, y, z]));
  return encodeStl(mesh, `earfield cup, version 1, ${side}, millimetres`);
}
