import { describe, expect, it } from "vitest";
import { tone, worstSplatterDb } from "../../../test-support/moving-head.ts";
import { headPath, OTHER_HEADS, rawPlant, readHead } from "../../../test-support/raw-heads.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { cuesOf, isItdKept, sourceCues } from "../../../test-support/source-study.ts";
import { directionalSet } from "../../acoustics/heads/equalisation.ts";
import { responseOf } from "../../acoustics/heads/hrir-shells.ts";
import { createPlantModel } from "../../acoustics/plant.ts";
import { bandMean, separationDb } from "../../analysis/scores/measures.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { add, angleBetweenDeg, fromSpherical, scale } from "../../geometry/vector.ts";
import { loadKemar } from "../../load/bundled-heads.ts";
import { loadRig } from "../../load/load-rig.ts";
import { realFft } from "../../math/fft.ts";
import { fftGrid } from "../../math/frequency-grid.ts";
import { mean, powerToDb } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { Renderer } from "../../runtime/renderer.ts";
import { decoderGains, decoderPoints } from "../../scene/ambisonics.ts";
import { bedChannels } from "../../scene/beds.ts";
import { Designer } from "../designer.ts";
import { spectraOf } from "../fir.ts";
import { SceneDesigner } from "./scene-designer.ts";

const SIZE = 8192;
const grid = fftGrid(SIZE, 48_000);
const stereo = parseRig("stereo");
const levelDb = (path, lowHz, highHz) => powerToDb(bandMean(powerOf(path), grid, lowHz, highHz));

/** Ears × 1: a source as the rig's own model hears it. Headphones and auditions deliver their outputs. */
async function hear(rig, position) {
  const loaded = await loadRig(rig);
  const designer = new Designer(loaded);
  const drive = spectraOf(new SceneDesigner(designer, [{ position }]).toDrivers(), SIZE);
  if (loaded.rig.speakers.length === 0 || loaded.playback) return drive;
  return createPlantModel(loaded, grid).plantAt(designer.seats).transfer.times(drive);
}

describe("a source", () => {
  it.each(["headphones", "stereo", "quad", "circular-array", "two-listeners"])(
    "comes from its side on %s",
    async (rig) => {
      const ears = await hear(rig, fromSpherical(-70, 0, 3));
      const { itdSeconds, ildDb } = cuesOf(ears, 48_000);
      expect(itdSeconds).toBeLessThan(-550e-6);
      expect(ildDb).toBeLessThan(-5);
    },
  );

  it.each(["robust", "exact"])("passes through the ear's resonance once (%s)", async (profile) => {
    const tilt = (ears) => levelDb(ears.path(0, 0), 2000, 3500) - levelDb(ears.path(0, 0), 400, 800);
    const real = createPlantModel(await loadRig({ speakers: [{ azimuth: 40 }] }), grid).plantAt([
      CENTRED_POSE,
    ]).transfer;
    expect(tilt(real)).toBeGreaterThan(12);
    expect(
      Math.abs(
        tilt(await hear({ speakers: stereo.speakers, design: { profile } }, fromSpherical(40, 0, 1.4))) -
          tilt(real),
      ),
    ).toBeLessThan(4);
  });

  it("keeps its bass, and is louder and more one-sided when near", async () => {
    const [far, near] = [
      await hear("headphones", fromSpherical(90, 0, 2)),
      await hear("headphones", fromSpherical(90, 0, 0.25)),
    ];
    expect(levelDb(far.path(0, 0), 30, 100)).toBeCloseTo(-20 * Math.log10(1.91), 0);
    expect(levelDb(near.path(0, 0), 30, 500) - levelDb(near.path(1, 0), 30, 500)).toBeGreaterThan(6);
  });

  it.each([1, 32])("makes no click as it circles once a second, among %i", async (count) => {
    const positionsAt = (seconds) => Array(count).fill(fromSpherical(360 * seconds, 0));
    const channels = positionsAt(0).map((position) => ({ position }));
    const outputs = [new Float32Array(72_000), new Float32Array(72_000)];
    new Renderer(new Designer(await loadRig("stereo")), [], { channels, positionsAt }).process(
      [tone(1000, 1.5)],
      outputs,
    );
    expect(worstSplatterDb(outputs, 1000)).toBeLessThan(-60);
  });
});

describe("a bed", () => {
  const bedOn = async (bed) =>
    spectraOf(
      new SceneDesigner(new Designer(await loadRig("headphones")), bedChannels(bed)).toDrivers(),
      SIZE,
    );

  it.each([
    [{ layout: "stereo", width: 100 }, [[50], [-50]]],
    [{ layout: "5.1" }, [[30], [-30], [0], [0], [110], [-110]]],
    [{ layout: "7.1" }, [[30], [-30], [0], [0], [135], [-135], [90], [-90]]],
    [
      { layout: "7.1.4" },
      [[30], [-30], [0], [0], [135], [-135], [90], [-90], [45, 45], [-45, 45], [135, 45], [-135, 45]],
    ],
  ])("plays each channel of %j from its direction, and keeps LFE", async (bed, directions) => {
    const ears = await bedOn(bed);
    expect(ears.columns).toBe(directions.length);
    for (const [channel, [azimuth, elevation = 0]] of directions.entries()) {
      const source = await hear("headphones", fromSpherical(azimuth, elevation, 2));
      const gain = channel === 3 ? 2 * 10 ** 0.5 : 2;
      for (const ear of [0, 1])
        expect(
          ears
            .path(ear, channel)
            .every((value, at) => Math.abs(value - gain * source.path(ear, 0)[at]) < 1e-4),
        ).toBe(true);
    }
    if (ears.columns > 2) expect(levelDb(ears.path(0, 3), 25, 100)).toBeCloseTo(10, 0);
  });

  it.each([1, 2, 3])(
    "decodes AmbiX of order %i to a real source's low-frequency ear signals",
    async (order) => {
      const ears = await bedOn({ layout: `ambix${order}` });
      for (const [azimuth, elevation] of [
        [50, 0],
        [-110, 25],
        [20, -30],
      ]) {
        // The AmbiX table, written out.
        const [x, y, z] = fromSpherical(azimuth, elevation);
        const root = Math.sqrt;
        const harmonics = [
          1,
          y,
          z,
          x,
          root(3) * x * y,
          root(3) * y * z,
          (3 * z * z - 1) / 2,
          root(3) * x * z,
          (root(3) / 2) * (x * x - y * y),
          root(5 / 8) * y * (3 * x * x - y * y),
          root(15) * x * y * z,
          root(3 / 8) * y * (5 * z * z - 1),
          (z * (5 * z * z - 3)) / 2,
          root(3 / 8) * x * (5 * z * z - 1),
          (root(15) / 2) * z * (x * x - y * y),
          root(5 / 8) * x * (x * x - 3 * y * y),
        ].slice(0, ears.columns);
        const speakers = decoderPoints(order).map((_, speaker) =>
          harmonics.reduce((sum, value, acn) => sum + value * decoderGains(order, acn)[speaker], 0),
        );
        const loudness = decoderPoints(order).map(({ direction, weight }, speaker) =>
          scale(direction, speakers[speaker] ** 2 / weight),
        );
        expect(angleBetweenDeg(loudness.reduce(add), [x, y, z])).toBeLessThan(0.01);

        const source = await hear("headphones", fromSpherical(azimuth, elevation, 2));
        const at = 2 * Math.round(250 / grid.stepHz);
        for (const part of [at, at + 1]) {
          const decoded = harmonics.reduce((sum, value, acn) => sum + value * ears.path(0, acn)[part], 0);
          expect(Math.abs(decoded - 2 * source.path(0, 0)[part])).toBeLessThan(0.2);
        }
      }
    },
  );
});

it("auditions a rig as another head would hear it", async () => {
  const playback = await loadRig({ ...stereo, listeners: [{ head: "sphere" }] });
  const drive = spectraOf(new Designer(await loadRig(stereo)).design(), SIZE);
  const expected = separationDb(
    createPlantModel(playback, grid).plantAt([CENTRED_POSE]).transfer.times(drive),
  );
  const audition = new Designer(await loadRig({ ...stereo, audition: { head: "sphere" } }));
  const heard = separationDb(spectraOf(audition.design(), SIZE));
  for (const band of [
    [300, 2000],
    [2000, 8000],
  ])
    expect(bandMean(heard, grid, ...band)).toBeCloseTo(bandMean(expected, grid, ...band), 0);
});

it("gives directional transfer functions a mean log spectrum of 0 dB", async () => {
  const set = directionalSet(await loadKemar());
  const spectra = Array.from({ length: set.responses.length / set.tapCount }, (_, at) =>
    powerOf(realFft(responseOf(set, at >> 1, at & 1), 256)),
  );
  for (const bin of [6, 15, 30, 60])
    expect(Math.abs(mean(spectra.map((power) => powerToDb(power[bin]))))).toBeLessThan(0.5);
});

describe.skipIf(!hasSharedData)("on measured heads", () => {
  it("sources arrive with a real source's ITD, on average over seven that the design never saw", async () => {
    const azimuths = [-90, -60, -30, -15, 0, 15, 30, 60, 90];
    const heads = [];
    for (const name of OTHER_HEADS) heads.push(await sourceCues(name, azimuths));
    for (const [at, azimuth] of azimuths.entries()) {
      const [real, played] = ["real", "earfield"].map((way) =>
        mean(heads.map((cues) => cues[at][way].itdSeconds)),
      );
      expect(isItdKept(played, real), `${azimuth}°`).toBe(true);
    }
  });

  it("Majdak's recipe has his length and delay, and cancels for the listener's own head", async () => {
    const speakers = [45, -45].map((azimuth) => ({ azimuth, distance: 1.2 }));
    const designer = new Designer(
      await loadRig({ speakers, listeners: [{ head: headPath("ari_nh12") }], design: { profile: "majdak" } }),
    );
    expect([designer.shape.tapCount, designer.delayFrames]).toEqual([4096, 150]);
    const ears = rawPlant(directionalSet(await readHead("ari_nh12")), [45, -45], SIZE).times(
      spectraOf(designer.design(), SIZE),
    );
    // The short delay cuts off the inverse's pre-ringing. With 30 ms, this is 59 dB.
    expect(bandMean(separationDb(ears), grid, 300, 8000)).toBeGreaterThan(25);
    expect(levelDb(ears.path(0, 0), 18_000, 22_000) - levelDb(ears.path(0, 0), 1000, 8000)).toBeLessThan(-40);
  });
});
