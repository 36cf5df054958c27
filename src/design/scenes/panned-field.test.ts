import { describe, expect, it } from "vitest";
import { peopleOf } from "../../../test-support/raw-heads.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { sourceErrors } from "../../../test-support/source-study.ts";
import { pairRig } from "../../../test-support/studies.ts";
import { bandMean } from "../../analysis/scores/measures.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { fromSpherical } from "../../geometry/vector.ts";
import { loadRig } from "../../load/load-rig.ts";
import { fftGrid } from "../../math/frequency-grid.ts";
import { mean, powerToDb } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import { Designer } from "../designer.ts";
import { inSeries, peakGain, spectraOf } from "../fir.ts";
import { SceneDesigner } from "./scene-designer.ts";

const SIZE = 4096;
const grid = fftGrid(SIZE, 48_000);
const levelDb = (path, lowHz, highHz) => powerToDb(bandMean(powerOf(path), grid, lowHz, highHz));

describe("a source for the average head", () => {
  it.each([
    ["stereo", CENTRED_POSE],
    ["desktop", CENTRED_POSE],
    ["laptop", CENTRED_POSE],
    ["desktop", { ...CENTRED_POSE, position: [0.05, -0.1, 0], yaw: 10 }],
  ])("plays from the speaker at its place alone, uncoloured, on %s (%#)", async (rig, pose) => {
    const loaded = await loadRig(rig);
    const designer = new Designer(loaded);
    const scene = new SceneDesigner(designer, [{ position: loaded.rig.speakers[0].position }]);
    const drive = spectraOf(inSeries(scene.design([pose]), designer.design([pose])), SIZE);
    const own = [1000, 2000, 4000, 8000].map((hz) => {
      const [near, far] = [0, 1].map((speaker) => levelDb(drive.path(speaker, 0), hz, 1.5 * hz));
      expect(near - far).toBeGreaterThan(25);
      return near;
    });
    expect(Math.max(...own) - Math.min(...own)).toBeLessThan(1);
  });

  it.each(["desktop", "dipole", "quad", "soundbar", "circular-array", "two-listeners"])(
    "changes smoothly and stays bounded as a head turns right round on %s",
    async (rig) => {
      const designer = new Designer(await loadRig(rig));
      const scene = new SceneDesigner(designer, [{ position: fromSpherical(50, 0, 2) }]);
      // Headphones take the ear signals with no correction.
      const uncorrected = new SceneDesigner(new Designer(await loadRig("headphones")), scene.channels);
      const turnedBy = (yaw) => scene.design(designer.seats.map((seat) => ({ ...seat, yaw })));
      for (let yaw = 0; yaw < 360; yaw += 15) {
        const [filters, next] = [turnedBy(yaw), turnedBy(yaw + 0.1)];
        const [taps, nextTaps] = [filters, next].map(({ taps }) => taps.flatMap((path) => [...path]));
        expect(Math.hypot(...taps.map((tap, at) => tap - nextTaps[at])) / Math.hypot(...taps)).toBeLessThan(
          0.1,
        );
        const peaks = designer.seats.map((seat) => peakGain(uncorrected.design([{ ...seat, yaw }])));
        // Ripple included, there is at most 1.8 dB more power, and it may all move from two inputs to one.
        expect(peakGain(filters)).toBeLessThan(Math.sqrt(1.5 * 2) * Math.max(...peaks));
      }
    },
  );

  it.skipIf(!hasSharedData)(
    "beats the nearer speaker at the side, on people left out of the fit",
    async () => {
      const [atSpeaker, ...atSide] = await sourceErrors(
        pairRig(30, 1.4, "robust", "average"),
        peopleOf("sonicom"),
        [30, 50, 60, 70, 80, 90],
      );
      expect(atSpeaker.ildDb).toBeLessThan(0.8);
      expect(mean(atSide.map(({ ildDb, speakerIldDb }) => speakerIldDb - ildDb))).toBeGreaterThan(0.8);
    },
  );
});
