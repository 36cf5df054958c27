import fc from "fast-check";
import { expect, it } from "vitest";
import { closedFormPressure, product, quotient } from "../../../test-support/cap-series.ts";
import { loadRig } from "../../load/load-rig.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { seatsOf } from "../../rig/rig.ts";
import { createHead, createPlantModel } from "../plant.ts";

const ringOf = (count, radius, azimuth) => [
  { azimuth, distance: 0.7, ring: { count, radius, baffle: true } },
];

/**
 * The plant's error in dB, against the head's response to a point source at each cap, scaled by the series over
 * the point's own field at each ear. That is exact for bare ears, and leaves out echoes for any other head.
 */
async function errorDb(speakers, head, hertz) {
  const baffled = await loadRig({ speakers, listeners: [{ head }] });
  const { rig } = baffled;
  const bare = { ...baffled, rig: { ...rig, speakers: rig.speakers.map(({ position }) => ({ position })) } };
  const grid = listGrid([hertz]);
  const [caps, points] = [baffled, bare].map(
    (one) => createPlantModel(one, grid).plantAt(seatsOf(rig)).transfer,
  );
  let [error, power] = [0, 0];
  createHead(baffled, 0, { grid, speedOfSound: 343 }).ears.forEach((place, ear) => {
    rig.speakers.forEach((speaker, driver) => {
      const [cap, point] = [speaker, bare.rig.speakers[driver]].map((one) =>
        closedFormPressure(one, place, hertz),
      );
      const [re, im] = product([...points.path(ear, driver)], quotient(cap, point));
      const [gotRe, gotIm] = caps.path(ear, driver);
      error += (gotRe - re) ** 2 + (gotIm - im) ** 2;
      power += re * re + im * im;
    });
  });
  return 10 * Math.log10(error / power);
}

it("gives bare ears the series for a cap on a sphere, from any ring", async () => {
  const whole = (min, max) => fc.integer({ min, max });
  await fc.assert(
    fc.asyncProperty(
      whole(2, 16),
      whole(5, 20),
      whole(-180, 180),
      whole(300, 10_000),
      async (count, cm, azimuth, hertz) => {
        expect(await errorDb(ringOf(count, cm / 100, azimuth), "free-field", hertz)).toBeLessThan(-70);
      },
    ),
    { seed: 5, numRuns: 25 },
  );
});

it.each([500, 2000, 8000])(
  "shapes what measured and sphere heads hear in the same way, at %i Hz",
  async (hertz) => {
    expect(await errorDb(ringOf(15, 0.15, 24), "kemar", hertz)).toBeLessThan(-70);
    // The sphere head is solved by another route, with the echoes between it and the baffle.
    const sphereDb = await errorDb(ringOf(15, 0.15, 24), "sphere", hertz);
    expect(sphereDb).toBeLessThan(-27);
  },
);
