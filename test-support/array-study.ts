import { bandMean, separationDb } from "../src/analysis/scores/measures.ts";
import { Designer } from "../src/design/designer.ts";
import { spectraOf } from "../src/design/fir.ts";
import { CENTRED_POSE, type Pose, toHeadFrame } from "../src/geometry/pose.ts";
import { norm, toSpherical } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { applyDelay, fftGrid } from "../src/math/frequency-grid.ts";
import type { RigObject } from "../src/rig/rig.ts";
import { headPath, rawPlant, readHead } from "./raw-heads.ts";

const SIZE = 4096;
const KU100 = "sofa-variants/thk_ku100_CIRC360_NF075";

export const KU100_FILE = headPath(KU100);
export const OFF_CENTRE_RING = [{ azimuth: 24, distance: 0.7, ring: { count: 15, radius: 0.15 } }];
export const OFF_CENTRE_DIPOLE = [28, 20].map((azimuth) => ({ azimuth, distance: 0.7 }));

export const movedLeft = (metres: number): Pose => ({ ...CENTRED_POSE, position: [0, metres, 0] });

/** Separation over 0.2–2, 2–8 and 8–16 kHz for the KU100's raw measurements, at `pose` whether `tracked` or not. */
export async function heardByKu100(rig: RigObject, pose: Pose, tracked = false): Promise<number[]> {
  const loaded = await loadRig(rig);
  const grid = fftGrid(SIZE, 48_000);
  const sources = toHeadFrame(
    pose,
    loaded.rig.speakers.map(({ position }) => position),
  );
  const plant = rawPlant(
    await readHead(KU100),
    sources.map((source) => toSpherical(source).azimuthDeg),
    SIZE,
  );
  sources.forEach((source, driver) => {
    for (const ear of [0, 1]) applyDelay(plant.path(ear, driver), grid, norm(source) / 343, 1 / norm(source));
  });
  const curve = separationDb(
    plant.times(spectraOf(new Designer(loaded).design(tracked ? [pose] : undefined), SIZE)),
  );
  return [
    [200, 2000],
    [2000, 8000],
    [8000, 16_000],
  ].map(([lowHz, highHz]) => bandMean(curve, grid, lowHz, highHz));
}
