import { expect, it } from "vitest";
import { solveCup } from "../../acoustics/cups/cup.ts";
import { EARLESS_HEAD, solveEarlessHead } from "../../acoustics/cups/earless-head.ts";
import { cupTransfer } from "../../acoustics/cups/headphone-acoustics.ts";
import { wavenumbersOf } from "../../acoustics/cups/solver-job.ts";
import { TargetField } from "../../acoustics/cups/target-field.ts";
import { loadedCupOf } from "../../acoustics/loaded-rig.ts";
import { createCupDrives } from "../../analysis/scores/cup-drives.ts";
import { cupErrors, itdMicroseconds } from "../../analysis/scores/cup-errors.ts";
import { fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { loadRig } from "../../load/load-rig.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { powerToDb } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import { createSpectrumSampler } from "../../math/spectrum-sampler.ts";
import { towardCup } from "../../rig/cup-geometry.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { Designer } from "../designer.ts";
import { designSettings } from "../settings.ts";

const RIGID = { drivers: 9, cupRadius: 0.04, reflection: 1, earlessHead: "wide-patch" };
/** But for the first, none is a frequency that the design was solved at. */
const HEARD_HZ = [5, 20, 40, 80, 140, 280, 470, 660, 1000];

it.each([44_100, 48_000])("keeps a rigid cup's bass and interaural time, at %i Hz", async (sampleRate) => {
  const loaded = await loadRig({ headphones: RIGID }, { sampleRate });
  const points: Vector3[] = [[0, 0, 0.005]];
  const wavenumbers = wavenumbersOf(HEARD_HZ, loaded.rig.speedOfSound);
  const { cup } = loadedCupOf(loaded);
  const plant = cupTransfer({ points, plant: wavenumbers.map((k) => solveCup(cup, points, k)) });
  const target = new TargetField({
    head: EARLESS_HEAD,
    points,
    scattering: wavenumbers.map((k) => solveEarlessHead(points, k)),
  });
  const drivesFor = createCupDrives(new Designer(loaded), loaded.rig, HEARD_HZ);
  for (let azimuth = 10; azimuth < 180; azimuth += 20) {
    const source = fromSpherical(azimuth, (azimuth % 50) - 20);
    const [left, right] = drivesFor(source).map((drive, ear) => ({
      wanted: target.at(towardCup(source, ear)),
      heard: plant.times(drive),
    }));
    expect(Math.max(...cupErrors(left, right, 0).canalErrorDb.slice(1))).toBeLessThan(1);
    const [wanted, heard] = (["wanted", "heard"] as const).map((field) =>
      itdMicroseconds(left[field].data, right[field].data, HEARD_HZ),
    );
    expect(Math.abs(heard / wanted - 1)).toBeLessThan(0.03);
  }
});

it("gives a rigid cup the same bass in bypass", async () => {
  const loaded = await loadRig({ headphones: RIGID });
  const designer = new Designer(loaded);
  const bassHz = [40, 80, 140];
  const sample = createSpectrumSampler(listGrid(bassHz), designer.sampleRate, designer.shape.tapCount);
  // In the bass, the pressure in the left cup follows the sum of its drives.
  const [filtered, plain] = [designer.design(), designer.bypass()].map(({ taps }) =>
    powerOf(
      sample(taps[0].map((_, tap) => taps.slice(0, RIGID.drivers).reduce((sum, path) => sum + path[tap], 0))),
    ),
  );
  for (const bin of bassHz.keys()) expect(Math.abs(powerToDb(plain[bin] / filtered[bin]))).toBeLessThan(1.5);
});

it("lengthens the filters only for a hard cup", () => {
  const layouts = [0, 0.5, 0.8, 0.9, 1].map((reflection) =>
    designSettings(parseRig({ headphones: { reflection } })),
  );
  expect(layouts.map(({ tapCount }) => tapCount)).toEqual([256, 256, 256, 512, 1024]);
  expect(layouts[2].delayFrames).toBe(layouts[0].delayFrames);
});

it("names the lining on loading, and the taps if they are too few", async () => {
  const loaded = await loadRig({ headphones: RIGID });
  expect(loaded.warnings).toEqual([expect.stringMatching(/2\.7 kHz.*75%.*13 mm of dense felt/)]);
  expect(new Designer(loaded).warnings).toEqual(loaded.warnings);
  const short = new Designer(await loadRig({ headphones: RIGID, design: { taps: 256 } }));
  expect(short.warnings[1]).toMatch(/design\.taps is 256.*at least 960/);
  expect((await loadRig("rise-9")).warnings).toEqual([]);
});
