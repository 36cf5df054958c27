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

  it("reads the numbers of a text PLY exactly, however they are spelt", () => {
    const words = [
      "-0.1",
      "123456.789012345",
      "0.1234567890123456789",
      "+3",
      "1e-3",
      ".5",
      "7.",
      "-2E2",
      "0",
    ];
    const text = `ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n${words.join("\t")}\n3 0 1 2`;
    expect(decodeMesh(Buffer.from(text)).vertices.flat()).toEqual(words.map(Number));
  });

  it("refuses a count past the limit before reading on", () => {
    const header =
      "ply\nformat ascii 1.0\nelement face 4000000000\nproperty list uchar int vertex_indices\nend_header\n";
    expect(() => decodeMesh(Buffer.from(header))).toThrow(/more than 500000 triangles/);
  });
});

it("refuses a PLY whose list of corners has no name", () => {
  const ply = "ply\nformat ascii 1.0\nelement face 1\nproperty list uchar int\nend_header\n3 0 1 2\n";
  expect(() => decodeMesh(Buffer.from(ply))).toThrow("no triangles");
});
