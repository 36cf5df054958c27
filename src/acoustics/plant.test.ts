import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hasSharedData, sharedPath } from "../../test-support/shared-data.ts";
import { responseOf } from "../analysis/response.ts";
import { fromSpherical } from "../geometry/vector.ts";
import { loadRig } from "../load/load-rig.ts";
import { fftGrid, listGrid } from "../math/frequency-grid.ts";
import { isAllFinite } from "../math/spectrum.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { seatsOf } from "../rig/rig.ts";
import { createPlantModel } from "./plant.ts";

const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const relativeError = (found, wanted) =>
  Math.hypot(...found.map((value, at) => value - wanted[at])) / Math.hypot(...wanted);
const cabinets = (cabinet = {}) => [30, -30].map((azimuth) => ({ azimuth, distance: 1.1, cabinet }));
const twoHeads = [0.26, -0.26].map((y) => ({ position: [0, y, 0], head: "sphere" }));
const respond = async (rig, frequencies) => responseOf(await loadRig(rig), frequencies).plant;

async function modelOf(rig, grid) {
  const loaded = await loadRig(rig);
  return { model: createPlantModel(loaded, grid), seats: seatsOf(loaded.rig) };
}

describe("coupled spheres as a plant", () => {
  it.skipIf(!hasSharedData)("matches an independent solution on every path", async () => {
    const cases = JSON.parse(readFileSync(sharedPath("reference/spheres.json"), "utf8"));
    for (const { rig, frequencies, plant } of cases) {
      const ours = (await respond(rig, frequencies)).flat(2);
      for (const [index, value] of plant.flat(2).entries())
        expect(relativeError(ours[index], value)).toBeLessThan(0.001);
    }
  });

  it("gives a pulsating sphere's field for a cap of 180°", async () => {
    const speakers = [{ position: [0, 1, 0], cabinet: { radius: 0.2, capHalfAngle: 180 } }];
    const [[[left]]] = await respond({ speakers, listeners: [{ head: "free-field" }] }, [900]);
    // e^(−jk(r − a)) / (r · (1 + jka))
    const k = (2 * Math.PI * 900) / 343;
    const [size, phase] = [1 / 0.91 / Math.hypot(1, 0.2 * k), -k * 0.71 - Math.atan(0.2 * k)];
    expect(apart(left, [size * Math.cos(phase), size * Math.sin(phase)])).toBeLessThan(1e-9);
  });

  it("toes both cabinets in, and times the sound from the cap", async () => {
    const rig = { speakers: cabinets({ toeIn: 60 }), listeners: [{ head: "free-field" }] };
    const { model, seats } = await modelOf(rig, listGrid([3000]));
    const { sources, arrivalSeconds, transfer } = model.plantAt(seats);
    // Turned by 60°, the caps face each other.
    const [x, y] = fromSpherical(30, 0, 1.1);
    expect(apart(sources[0][0], [x, y - 0.1])).toBeLessThan(1e-12);
    expect(apart(sources[0][1], [x, 0.1 - y])).toBeLessThan(1e-12);
    expect(arrivalSeconds[0]).toBeCloseTo(apart([x, y - 0.1], [0, 0.09]) / 343, 9);
    expect(relativeError(transfer.path(0, 1), transfer.path(1, 0))).toBeLessThan(1e-4);
  });

  it("gives a measured head the cabinets' directivity and scattering", async () => {
    const gainOf = async (head) => {
      const [turned, facing] = await Promise.all(
        [50, 0].map((toeIn) => respond({ speakers: cabinets({ toeIn }), listeners: [{ head }] }, [3000])),
      );
      return Math.hypot(...turned[0][0][0]) / Math.hypot(...facing[0][0][0]);
    };
    expect(await gainOf("kemar")).toBeLessThan(0.8);
    expect((await gainOf("kemar")) / (await gainOf("free-field"))).toBeCloseTo(1, 1);
    const [pair, alone] = await Promise.all(
      [2, 1].map((count) => respond({ speakers: cabinets({ toeIn: 50 }).slice(0, count) }, [3000])),
    );
    expect(relativeError(pair[0][0][0], alone[0][0][0])).toBeGreaterThan(0.02);
  });

  it("is fully coupled to 4 kHz on a design grid, and finite to 96 kHz", async () => {
    const rig = { speakers: cabinets(), listeners: twoHeads };
    const { model, seats } = await modelOf(rig, fftGrid(192, 192_000));
    const { transfer } = model.plantAt(seats);
    const wanted = await respond(rig, [0, 1000, 2000, 3000, 4000]);
    expect(model.warnings).toEqual([]);
    expect(isAllFinite(transfer.data)).toBe(true);
    const matrix = new Float64Array(16);
    wanted.forEach((atBin, bin) => {
      transfer.readBin(bin, matrix);
      expect(relativeError(matrix, atBin.flat(2))).toBeLessThan(0.002);
    });
  });

  it("has a quick plant that meets the full one at the seats and stays near it", async () => {
    const { model, seats } = await modelOf(
      { speakers: cabinets(), listeners: twoHeads },
      listGrid([300, 2000]),
    );
    const errorAt = (metres) => {
      const poses = [{ ...seats[0], position: [metres, 0.26 + metres, 0] }, seats[1]];
      const quick = model.quickPlantAt(poses).transfer.data.slice();
      return relativeError(quick, model.plantAt(poses).transfer.data);
    };
    expect(errorAt(1e-9)).toBeLessThan(1e-6);
    expect(errorAt(0.001)).toBeLessThan(0.01);
    expect(errorAt(0.1)).toBeLessThan(0.2);
  });

  it.each(["sphere", "kemar"])(
    "stays finite when a tracked %s head runs into other spheres",
    async (head) => {
      const rig = { speakers: cabinets(), listeners: [{ ...twoHeads[0], head }, twoHeads[1]] };
      const { model, seats } = await modelOf(rig, listGrid([0, 3000]));
      for (const position of [[0, -0.26, 0], fromSpherical(30, 0, 1.1), fromSpherical(30, 0, 1)]) {
        for (const plantAt of [model.plantAt, model.quickPlantAt]) {
          const { transfer, arrivalSeconds } = plantAt([{ ...seats[0], position }, seats[1]]);
          expect(isAllFinite(transfer.data) && isAllFinite(arrivalSeconds)).toBe(true);
        }
      }
    },
  );

  it("warns when a rig is too large to couple", async () => {
    const speakers = Array.from({ length: 100 }, (_, at) => ({
      azimuth: 3.6 * at,
      distance: 4,
      cabinet: {},
    }));
    const { model } = await modelOf({ speakers }, fftGrid(1024, 48_000));
    expect(model.warnings).toEqual([expect.stringMatching(/Reflections .* are left out/)]);
  });

  it.each([
    [{ position: [1, 0.19, 0], cabinet: {} }, /cabinets of speakers\[0\] and speakers\[1\] overlap/],
    [{ position: [1, 0.05, 0] }, /speakers\[1\] is inside .* cabinet of speakers\[0\]/],
    [
      { position: [0, 0.18, 0], cabinet: {} },
      /cabinet of speakers\[1\] and the head of listeners\[0\] overlap/,
    ],
  ])("refuses overlaps by name", (second, message) => {
    expect(() => parseRig({ speakers: [{ position: [1, 0, 0], cabinet: {} }, second] })).toThrow(message);
  });
});
