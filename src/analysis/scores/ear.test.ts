import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ballMesh, plyBytes, relativeError, stlBytes } from "../../../test-support/meshes.ts";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { solveCup } from "../../acoustics/cups/cup.ts";
import { canalInCup } from "../../acoustics/cups/ear-in-cup.ts";
import { seatEar } from "../../acoustics/cups/ear-seat.ts";
import { insideOut, triangleOf } from "../../geometry/mesh.ts";
import { decodeMesh } from "../../io/mesh.ts";
import { loadRig } from "../../load/load-rig.ts";
import { analyzeEar } from "./ear.ts";
import { checkEar } from "./ear-check.ts";

const loaded = await loadRig("rise-9");
const cup = loaded.rig.headphones;
const ball = ballMesh(11, 13, 4);

describe("analyzeEar", () => {
  it("finds small errors at low frequencies beside a ball, which spread makes worse", async () => {
    const progress = [];
    const ear = await analyzeEar(loaded, stlBytes(ball, true), {
      topHz: 1000,
      onProgress: (fraction) => progress.push(fraction),
    });
    expect(ear.canal[2]).toBeCloseTo(0.024, 3);
    expect(Math.max(...ear.levelErrorDb, ...ear.ildErrorDb)).toBeLessThan(0.5);
    expect(ear.itdErrorPercent).toBeLessThan(3);
    expect(ear.withSpread.levelErrorDb[0]).toBeGreaterThan(ear.levelErrorDb[0]);
    expect(ear.check.fault).toBe("none");
    expect(progress).toEqual([0.25, 0.5, 0.75, 1]);
  }, 60_000);

  it("can be cancelled", async () => {
    const controller = new AbortController();
    const running = analyzeEar(loaded, plyBytes(ball), { signal: controller.signal });
    controller.abort();
    await expect(running).rejects.toThrow(/abort/);
  });

  it.each([
    [/No pinna was found in this mesh/, { ...ball, faces: ball.faces.slice(ball.faces.length / 2) }, {}],
    [/too coarse/, ballMesh(15, 16, 14), {}],
    [/does not fit the cup/, ballMesh(30, 31, 5), {}],
    [/below the cup's floor/, ballMesh(11, -20, 4), {}],
    [/No pinna was found on this head/, ballMesh(87, 0, 8), {}],
    [/from the ear's surface/, ball, { canal: [0, 0, 40] }],
    [/top frequency must/, ball, { topHz: Number.NaN }],
  ])("says %s", async (message, mesh, options) => {
    await expect(analyzeEar(loaded, plyBytes(mesh), options)).rejects.toThrow(message);
  });
});

describe("an ear in the cup", () => {
  it("hears the empty cup's axisymmetric solution if it is a speck", () => {
    const speck = seatEar(insideOut(ballMesh(0.001, 0.012, 0.0005)), cup, 0.03);
    const wavenumber = 60;
    expect(
      relativeError(canalInCup(speck, cup, wavenumber), solveCup(cup, [[0, 0, 0.0135]], wavenumber)),
    ).toBeLessThan(0.03);
  }, 30_000);
});

describe("the check at 250 Hz", () => {
  const ear = seatEar(ball, cup, 0.0343);

  it("blames the design when the ear is solved soundly", () => {
    expect(checkEar(ear, cup, 343, 1).fault).toBe("design");
  }, 30_000);

  it("blames the solver when some triangles face inward", () => {
    const triangles = ear.triangles.map((face, at) =>
      at % 10 ? face : triangleOf(face.corners.toReversed()),
    );
    expect(checkEar({ ...ear, triangles }, cup, 343, 1).fault).toBe("solver");
  }, 30_000);

  it("passes with an absorber just under the skin", () => {
    const insidePoints = ear.triangles
      .slice(0, 4)
      .map(({ corners }) => corners[1].map((part, axis) => 0.97 * part + (axis === 2 ? 0.03 * 0.013 : 0)));
    expect(checkEar({ ...ear, insidePoints }, cup, 343, 0).fault).toBe("none");
  }, 30_000);
});

describe.skipIf(!hasSharedData)("a pinna cut from a head", () => {
  it("meets the floor without gaps, and fits the small cup", () => {
    const head = decodeMesh(readFileSync(sharedPath("data/mesh/mesh2hrtf_example_head_16kHz.ply")));
    const { triangles, canal } = seatEar(head, cup, 0.0343);
    const edges = triangles.flatMap(({ corners }) =>
      corners.map((from, at) => [from, corners[(at + 1) % 3]]),
    );
    const known = new Set(edges.map(String));
    const rim = edges.filter(([from, to]) => !known.has(String([to, from])));
    expect(rim.length).toBeGreaterThan(20);
    expect(rim.flat().every(([, , z]) => z === 0)).toBe(true);
    // The canal is in front of the pinna's middle, and below it.
    expect(canal[0]).toBeGreaterThan(0.005);
    expect(canal[1]).toBeLessThan(-0.005);
  }, 30_000);
});
