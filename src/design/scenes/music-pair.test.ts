import { describe, expect, it } from "vitest";
import {
  heardThrough,
  MUSIC_FFT_SIZE,
  musicChange,
  musicFilters,
  standardKWeighting,
} from "../../../test-support/music-study.ts";
import { cuesOf } from "../../../test-support/source-study.ts";
import { cupTransfer } from "../../acoustics/cups/headphone-acoustics.ts";
import { loadedCupOf } from "../../acoustics/loaded-rig.ts";
import { createPlantModel } from "../../acoustics/plant.ts";
import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import type { Pose } from "../../geometry/pose.ts";
import { loadRig } from "../../load/load-rig.ts";
import { fftGrid } from "../../math/frequency-grid.ts";
import { kWeighting } from "../../math/k-weighting.ts";
import { powerToDb } from "../../math/scalar.ts";
import { smoothByOctaves } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { presetRig } from "../../rig/presets.ts";
import { MUSIC_WAYS } from "../../scene/beds.ts";
import { columnEnergy } from "../cups/rise-solver.ts";
import { Designer } from "../designer.ts";
import { peakGain, spectraOf } from "../fir.ts";

const RATE = 48_000;
const GRID = fftGrid(MUSIC_FFT_SIZE, RATE);

it("weighs loudness as the standard's own filters do", () => {
  for (let hz = 30; hz < 16_000; hz *= 1.3)
    expect(Math.abs(powerToDb(kWeighting(hz) / standardKWeighting(hz)))).toBeLessThan(0.1);
});

describe.each(["desktop", "laptop", "headphones"])("music on %s, heard by KEMAR", async (name) => {
  const designer = new Designer(await loadRig(name));
  const [seat] = designer.seats;
  const listener = { ...presetRig(name), listeners: [{ head: "kemar" }] };
  const model = name === "headphones" ? undefined : createPlantModel(await loadRig(listener), GRID);
  const heard = (filters: FilterMatrix, pose = seat): TransferMatrix =>
    heardThrough(filters, model?.plantAt([pose]).transfer);
  const plain = heard(designer.bypass());

  it.each(MUSIC_WAYS)("keeps the centre's timbre and the loudness as %s", (playAs) => {
    const { worstBandDb, loudnessLu } = musicChange(heard(musicFilters(designer, { playAs })), plain, RATE);
    expect(worstBandDb).toBeLessThan(1);
    for (const changeLu of loudnessLu) expect(Math.abs(changeLu)).toBeLessThan(1);
  });

  it.each(MUSIC_WAYS)("keeps them as %s when the head moves", (playAs) => {
    const pose: Pose = { ...seat, position: [0, 0.06, 0], yaw: -12 };
    const moved = heard(musicFilters(designer, { playAs }, [pose]), pose);
    const { timbreDb, loudnessLu } = musicChange(moved, plain, RATE);
    expect(timbreDb).toBeLessThan(1);
    for (const changeLu of loudnessLu.slice(0, 2)) expect(Math.abs(changeLu)).toBeLessThan(1);
  });

  it("puts a sound in the left channel further out when it is wide", () => {
    const [wide, speakers] = MUSIC_WAYS.map((playAs) =>
      cuesOf(heard(musicFilters(designer, { playAs })), RATE),
    );
    expect(speakers.itdSeconds).toBeGreaterThan(180e-6);
    expect(wide.itdSeconds).toBeGreaterThan(1.5 * speakers.itdSeconds);
  });
});

it.each(MUSIC_WAYS)("keeps the centre's level at all of a cup's control points as %s", async (playAs) => {
  const loaded = await loadRig("rise-5");
  const designer = new Designer(loaded);
  const plant = cupTransfer(loadedCupOf(loaded).acoustics);
  // The bins of 256 frames at 48 kHz are the solved frequencies.
  const centreIn = (filters: FilterMatrix): Float64Array => {
    const spectra = spectraOf(filters, 256);
    const drive = new TransferMatrix(plant.columns, 1, plant.bins);
    for (let driver = 0; driver < drive.rows; driver++)
      drive.path(driver, 0).set(spectra.rowSum(driver).subarray(0, 2 * plant.bins));
    return smoothByOctaves(columnEnergy(plant.times(drive)), 1 / 3);
  };
  const plain = centreIn(designer.bypass());
  const changesDb = centreIn(musicFilters(designer, { playAs })).map((power, bin) =>
    powerToDb(power / plain[bin]),
  );
  expect(Math.max(...changesDb.subarray(1).map(Math.abs))).toBeLessThan(1.5);
});

it.each(["robust", "majdak"])(
  "stays finite, and does not overdrive %s filters for a listener who turns away",
  async (profile) => {
    const designer = new Designer(await loadRig({ ...presetRig("stereo"), design: { profile } }));
    for (const width of [0, 60, 180]) {
      for (const yaw of [0, 90, 180]) {
        const poses: Pose[] = [{ ...designer.seats[0], yaw }];
        // The side may be trimmed 3 dB above that of the same bed with no equaliser.
        expect(peakGain(musicFilters(designer, { playAs: "wide", width }, poses))).toBeLessThan(
          Math.SQRT2 * Math.max(1, peakGain(musicFilters(designer, { width }, poses))),
        );
      }
    }
  },
);
