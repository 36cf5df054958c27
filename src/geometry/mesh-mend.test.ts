import { expect, it } from "vitest";
import { ballMesh } from "../../test-support/meshes.ts";
import { damaged } from "../../test-support/scans.ts";
import { aboveFloor, checkClosed, insideOut, trianglesOf } from "./mesh.ts";
import { mended, solidOf } from "./mesh-mend.ts";
import { dot } from "./vector.ts";

const ball = ballMesh(20, 0, 2);

it("leaves a sound mesh as it is", () => {
  expect(mended(ball)).toEqual({ mesh: ball, holes: [], strayPieces: 0 });
});

it("closes a damaged ball, with every face outward", () => {
  const scan = mended(damaged(insideOut(ball)));
  expect([scan.holes.length, scan.strayPieces, scan.border]).toEqual([
    Math.ceil((ball.faces.length - 7) / 401),
    1,
    undefined,
  ]);
  expect(() => checkClosed(scan.mesh)).not.toThrow();
  expect(trianglesOf(scan.mesh).every(({ centre, normal }) => dot(centre, normal) > 19)).toBe(true);
});

it("tells a border from a hole", () => {
  const dome = mended(insideOut(aboveFloor(ball)));
  expect(dome.holes).toEqual([]);
  expect(dome.border.every((vertex) => dome.mesh.vertices[vertex][2] === 0)).toBe(true);
  expect(() => checkClosed(solidOf(dome))).not.toThrow();
});
