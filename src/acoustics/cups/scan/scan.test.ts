import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ballMesh } from "../../../../test-support/meshes.ts";
import { damaged, patchOf, sliceOf, tumbled, withShoulders } from "../../../../test-support/scans.ts";
import { hasSharedData, sharedPath } from "../../../../test-support/shared-data.ts";
import { type Mesh, moved, welded } from "../../../geometry/mesh.ts";
import { mended, solidOf } from "../../../geometry/mesh-mend.ts";
import { angleBetweenDeg, distance, scale, type Vector3 } from "../../../geometry/vector.ts";
import { decodeMesh } from "../../../io/mesh.ts";
import { parseRig } from "../../../rig/parse-rig.ts";
import { seatEar } from "../ear-seat.ts";
import { type EarSide, prepareScan } from "./scan.ts";

const cup = parseRig("rise-45").headphones;
const MILLIMETRES = { millimetres: 1, centimetres: 10, inches: 25.4, metres: 1000 };
const read = (name: string): Mesh => decodeMesh(readFileSync(sharedPath(`data/mesh/${name}.ply`)));

function seated(file: Mesh, side?: EarSide, canal?: Vector3) {
  const scan = prepareScan(file, { side, canal });
  return { ...scan.found, canal: scan.inFile(seatEar(scan.mesh, cup, 0.0343, scan.canal).canalInMesh) };
}

it("takes a closed shape with no pinna on its own axes", () => {
  const found = seated(ballMesh(11, 13, 4));
  expect(found).toMatchObject({ kind: "ear", unit: "millimetres", recognised: false });
  expect(distance(found.canal, [0, 0, 24])).toBeLessThan(0.1);
});

it("refuses a shape that is too large in every unit", () => {
  expect(() => prepareScan(ballMesh(9000, 0, 3000))).toThrow(/No pinna was found .* at life size/);
});

describe.skipIf(!hasSharedData)("a scanned head", { timeout: 60_000 }, () => {
  const example = (): Mesh => read("mesh2hrtf_example_head_16kHz");
  const graded = (): Mesh => read("head_graded_left_1_10mm");

  const canals = new Map<string, Vector3>();
  /** In the scan as it came. */
  function canalOf(make: () => Mesh, side: EarSide): Vector3 {
    const key = `${make.name} ${side}`;
    if (!canals.has(key)) canals.set(key, seated(make(), side).canal);
    return canals.get(key);
  }

  it.each([0.8, 1, 1.2])("keeps SOFA's frame at %f times its size", (factor) => {
    const head = moved(example(), (vertex) => scale(vertex, factor));
    expect(prepareScan(head).mesh).toEqual(welded(moved(head, (vertex) => scale(vertex, 0.001))));
  });

  it("keeps the file's axes if y is up", () => {
    const { found } = prepareScan(moved(example(), ([x, y, z]) => [y, z + 1600, x]));
    expect([found.front, found.up.map(Math.abs)]).toEqual([
      [0, 0, 1],
      [0, 1, 0],
    ]);
  });

  // The files' makers put the canals on the y axis, and levelled one head by the nose and one by the eyes.
  it.each([
    [1, "inches", "right", () => damaged(example())],
    [2, "centimetres", "left", () => withShoulders(example())],
    [3, "metres", "left", graded],
  ] as const)("is found again after tumble %i, in %s, on the %s", (seed, unit, side, make) => {
    const { turn, move } = tumbled(seed, MILLIMETRES[unit]);
    const found = seated(moved(make(), move), side);
    expect(found).toMatchObject({ kind: "head", unit, side });
    expect(angleBetweenDeg(found.up, turn([0, 0, 1]))).toBeLessThan(7.5);
    expect(angleBetweenDeg(found.front, turn([1, 0, 0]))).toBeLessThan(7.5);
    expect(distance(found.canal, move(canalOf(make, side))) * MILLIMETRES[unit]).toBeLessThan(2);
  });

  it.each([
    [4, "inches", "left", graded, (head: Mesh) => damaged(patchOf(head, [-10, 75, 5], 60))],
    [5, "centimetres", "right", example, (head: Mesh) => patchOf(head, [-10, -75, 5], 45)],
    [8, "metres", "left", graded, (head: Mesh) => solidOf(mended(patchOf(head, [-10, 75, 5], 50)))],
    [6, "millimetres", "left", example, (head: Mesh) => sliceOf(head, 55)],
  ] as const)(
    "gives the same canal in an ear cut from it, tumble %i, in %s, on the %s",
    (seed, unit, side, make, cut) => {
      const { move } = tumbled(seed, MILLIMETRES[unit]);
      const found = seated(moved(cut(make()), move));
      expect(found).toMatchObject({ kind: "ear", unit, side });
      expect(distance(found.canal, move(canalOf(make, side))) * MILLIMETRES[unit]).toBeLessThan(2);
    },
  );

  it("reads a given canal in the file's frame and units", () => {
    const { move } = tumbled(7, 25.4);
    const canal = move([-2, -70, -2]);
    expect(distance(seated(moved(example(), move), "right", canal).canal, canal)).toBeLessThan(0.02);
  });

  it("is refused for a side with no pinna, and for a wide hole in the pinna", () => {
    expect(() => prepareScan(graded(), { side: "right" })).toThrow(/no right pinna/);
    const { vertices, faces } = graded();
    const holed = faces.filter(([corner]) => distance(vertices[corner], [0, 68, 0]) > 14);
    expect(() => prepareScan({ vertices, faces: holed })).toThrow(/pinna has a hole/);
  });
});
