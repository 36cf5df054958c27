import { arcProfile, type Mesh, revolved } from "../src/geometry/mesh.ts";
import { distance, type Vector3 } from "../src/geometry/vector.ts";

export const ballMesh = (radius: number, centreZ: number, edge: number): Mesh =>
  revolved(arcProfile(radius, centreZ, Math.PI, edge), edge);

/** [point][re, im] */
export const pointSourceField = (
  points: readonly Vector3[],
  source: Vector3,
  wavenumber: number,
): Float64Array =>
  Float64Array.from(
    points
      .map((point) => distance(point, source))
      .flatMap((range) => [Math.cos(wavenumber * range) / range, -Math.sin(wavenumber * range) / range]),
  );

export function relativeError(found: ArrayLike<number>, expected: ArrayLike<number>): number {
  return (
    Math.hypot(...Array.from(found, (value, at) => value - expected[at])) /
    Math.hypot(...Array.from(expected))
  );
}

/** With a colour on each vertex, for the reader to skip. */
export function plyBytes({ vertices, faces }: Mesh, format = "ascii"): Uint8Array {
  const header = `ply\nformat ${format} 1.0\ncomment Öhr\nelement vertex ${vertices.length}\nproperty double x\nproperty double y\nproperty double z\nproperty uchar red\nelement face ${faces.length}\nproperty list uchar int vertex_indices\nend_header\n`;
  if (format === "ascii") {
    const rows = [...vertices.map((vertex) => [...vertex, 7]), ...faces.map((face) => [3, ...face])];
    return Buffer.from((header + rows.map((row) => row.join(" ")).join("\n")).replaceAll("\n", "\r\n"));
  }
  const view = new DataView(new ArrayBuffer(25 * vertices.length + 13 * faces.length));
  const little = format.includes("little");
  vertices.forEach((vertex, index) => {
    for (const axis of [0, 1, 2]) view.setFloat64(25 * index + 8 * axis, vertex[axis], little);
  });
  faces.forEach((face, index) => {
    const at = 25 * vertices.length + 13 * index;
    view.setUint8(at, 3);
    for (const corner of [0, 1, 2]) view.setInt32(at + 1 + 4 * corner, face[corner], little);
  });
  return Buffer.concat([Buffer.from(header), Buffer.from(view.buffer)]);
}

export function stlBytes({ vertices, faces }: Mesh, binary: boolean): Uint8Array {
  if (!binary) {
    const facets = faces.map(
      (face) =>
        `facet normal 0 0 0\n outer loop\n${face.map((corner) => `  vertex ${vertices[corner].join(" ")}\n`).join("")} endloop\nendfacet\n`,
    );
    return Buffer.from(`solid vertex ball\n${facets.join("")}endsolid\n`);
  }
  const bytes = Buffer.alloc(84 + 50 * faces.length, " ");
  bytes.write("solid, but binary");
  bytes.writeUInt32LE(faces.length, 80);
  faces.forEach((face, index) => {
    face
      .flatMap((corner) => vertices[corner])
      .forEach((value, at) => {
        bytes.writeFloatLE(value, 96 + 50 * index + 4 * at);
      });
  });
  return bytes;
}
