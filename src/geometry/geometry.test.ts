import fc from "fast-check";
import { expect, it } from "vitest";
import { DirectionMesh } from "./direction-mesh.ts";
import { toHeadFrame, toRoomFrame } from "./pose.ts";
import { fromAngles, toAngles } from "./quaternion.ts";
import { add, angleBetweenDeg, distance, fromSpherical, scale } from "./vector.ts";

const within = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
const level = { position: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 };

it("turns left, lifts the nose and lowers the right ear for positive angles", () => {
  expect(toRoomFrame({ ...level, yaw: 90 }, [1, 0, 0])[1]).toBeCloseTo(1);
  expect(toRoomFrame({ ...level, pitch: 90 }, [1, 0, 0])[2]).toBeCloseTo(1);
  expect(toRoomFrame({ ...level, roll: 90 }, [0, -1, 0])[2]).toBeCloseTo(-1);
});

it("converts angles and frames both ways", () => {
  const check = (yaw, pitch, roll, point) => {
    const back = toAngles(fromAngles({ yaw, pitch, roll }));
    expect(distance([back.yaw, back.pitch, back.roll], [yaw, pitch, roll])).toBeLessThan(1e-6);
    const pose = { position: [1, 2, 3], yaw, pitch, roll };
    expect(distance(toHeadFrame(pose, [toRoomFrame(pose, point)])[0], point)).toBeLessThan(1e-9);
  };
  fc.assert(
    fc.property(within(179), within(89), within(179), fc.tuple(within(5), within(5), within(5)), check),
    { seed: 4 },
  );
});

it("weights the directions of a grid so that they point at the one asked for", () => {
  const directions = [fromSpherical(0, 90), fromSpherical(0, -90)];
  for (let elevation = -60; elevation <= 60; elevation += 30) {
    for (let azimuth = 0; azimuth < 360; azimuth += 20) directions.push(fromSpherical(azimuth, elevation));
  }
  const mesh = new DirectionMesh(directions);
  const check = (azimuth, elevation) => {
    const wanted = fromSpherical(azimuth, elevation);
    const found = mesh.neighbours(wanted);
    expect(
      angleBetweenDeg(found.map(({ index, weight }) => scale(directions[index], weight)).reduce(add), wanted),
    ).toBeLessThan(1e-3);
    for (const { index } of found) expect(angleBetweenDeg(directions[index], wanted)).toBeLessThan(37);
  };
  fc.assert(fc.property(within(180), within(90), check), { seed: 5, numRuns: 500 });
});

it("interpolates round a ring, and copes with a single direction", () => {
  const ring = new DirectionMesh([0, 90, 180, 270].map((azimuth) => fromSpherical(azimuth, 0)));
  expect(ring.neighbours(fromSpherical(45, 30)).map(({ weight }) => weight.toFixed(6))).toEqual([
    "0.500000",
    "0.500000",
  ]);
  expect(new DirectionMesh([[1, 0, 0]]).neighbours([-1, 0, 0])).toEqual([{ index: 0, weight: 1 }]);
});
