import { boundsOf, insideOut, type Mesh, moved } from "../../../geometry/mesh.ts";
import type { Vector3 } from "../../../geometry/vector.ts";

export type EarSide = "left" | "right";

/** What `seatEar` takes: an ear in its own frame, or a head whose left ear is the chosen one. */
export interface PreparedScan {
  mesh: Mesh;
  canal?: Vector3;
}

const mirrored = ([x, y, z]: Vector3): Vector3 => [x, -y, z];

export function prepareScan(
  file: Mesh,
  { side, canal }: { side?: EarSide; canal?: Vector3 } = {},
): PreparedScan {
  const size = Math.max(...boundsOf(file.vertices).size);
  const isHead = size * (size > 1 ? 0.001 : 1) > 0.11;
  if (side !== "right" || !isHead) return { mesh: file, canal };
  return { mesh: insideOut(moved(file, mirrored)), canal: canal && mirrored(canal) };
}
