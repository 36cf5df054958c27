import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ballMesh, plyBytes, stlBytes } from "../../test-support/meshes.ts";
import { EarfieldError } from "../errors.ts";
import { checkClosed, trianglesOf } from "../geometry/mesh.ts";
import { decodeMesh } from "./mesh.ts";

const ball = ballMesh(11, 13, 6);
const FILES = {
  "text PLY": plyBytes(ball),
  "little-endian PLY": plyBytes(ball, "binary_little_endian"),
  "big-endian PLY": plyBytes(ball, "binary_big_endian"),
  "text STL": stlBytes(ball, false),
  "binary STL": stlBytes(ball, true),
};
const corners = (mesh) => trianglesOf(mesh).flatMap((triangle) => triangle.corners.flat().map(Math.fround));

describe("decodeMesh", () => {
  it.each(Object.entries(FILES))("reads a %s, and refuses half of one", (_, bytes) => {
    const mesh = decodeMesh(bytes);
    expect(corners(mesh)).toEqual(corners(ball));
    checkClosed(mesh);
    expect(() => checkClosed(decodeMesh(bytes.subarray(0, bytes.length >> 1)))).toThrow(EarfieldError);
  });

  it("refuses a count past the limit before reading on", () => {
    const header =
      "ply\nformat ascii 1.0\nelement face 4000000000\nproperty list uchar int vertex_indices\nend_header\n";
    expect(() => decodeMesh(Buffer.from(header))).toThrow(/more than 500000 triangles/);
  });

  it("meets any damaged byte with a mesh or a message", () => {
    fc.assert(
      fc.property(fc.constantFrom(...Object.values(FILES)), fc.nat(3000), fc.nat(255), (bytes, at, value) => {
        const damaged = Uint8Array.from(bytes);
        damaged[at] = value;
        try {
          expect(corners(decodeMesh(damaged)).some(Number.isNaN)).toBe(false);
        } catch (error) {
          expect(error).toBeInstanceOf(EarfieldError);
        }
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});
