import { describe, expect, it } from "vitest";
import { createPlantModel } from "../../acoustics/plant.ts";
import { bandMean } from "../../analysis/scores/measures.ts";
import { loadRig } from "../../load/load-rig.ts";
import { fftGrid } from "../../math/frequency-grid.ts";
import { powerToDb } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { Designer } from "../designer.ts";
import { spectraOf } from "../fir.ts";

const SIZE = 8192;
const grid = fftGrid(SIZE, 48_000);
const two = parseRig("two-listeners");
const levelDb = (path, lowHz, highHz) => bandMean(powerOf(path).map(powerToDb), grid, lowHz, highHz);

async function play(rig, poses?) {
  const loaded = await loadRig(rig);
  const designer = new Designer(loaded);
  const drive = spectraOf(designer.design(poses), SIZE);
  return {
    designer,
    drive,
    ears: createPlantModel(loaded, grid)
      .plantAt(poses ?? designer.seats)
      .transfer.times(drive),
  };
}
const separation = (ears, input, wanted, other, ...band) =>
  levelDb(ears.path(wanted, input), ...band) - levelDb(ears.path(other, input), ...band);

describe("several listeners", () => {
  it.each([
    ["exact", 30],
    ["robust", 17],
  ])("gives each ear its own input, each head at its own pose (%s)", async (profile, leastDb) => {
    const poses = [
      { ...two.listeners[0], yaw: 10 },
      { ...two.listeners[1], position: [0.05, -0.3, 0] },
    ];
    const { ears } = await play({ ...two, design: { profile } }, poses);
    for (let input = 0; input < 4; input++) {
      for (const other of [1, 2, 3])
        expect(separation(ears, input, input, (input + other) % 4, 700, 2000)).toBeGreaterThan(leastDb);
    }
  });

  /** The loudest of one listener's inputs at the other's ears, against what those ears want, by power. */
  function leakDb(ears, from) {
    const level = (ear, input) => powerToDb(bandMean(powerOf(ears.path(ear, input)), grid, 700, 2000));
    const [own, others] = [from, 1 - from].map((listener) => [2 * listener, 2 * listener + 1]);
    return Math.max(...others.flatMap((ear) => own.map((input) => level(ear, input) - level(ear, ear))));
  }

  it.each([
    ["robust", "kemar"],
    ["robust", "sphere"],
    ["exact", "kemar"],
  ])("keeps a neighbour's sound away, however they turn (%s, %s)", async (profile, head) => {
    const listeners = two.listeners.map((listener) => ({ ...listener, head }));
    const loaded = await loadRig({ ...two, listeners, design: { profile } });
    const designer = new Designer(loaded);
    const model = createPlantModel(loaded, grid);
    for (let yaw = -180; yaw < 180; yaw += 15) {
      const poses = designer.seats.with(0, { ...designer.seats[0], yaw });
      const ears = model.quickPlantAt(poses).transfer.times(spectraOf(designer.design(poses), SIZE));
      for (const from of [0, 1]) expect(leakDb(ears, from), `yaw ${yaw}`).toBeLessThan(-18);
    }
  });

  it.each(["robust", "exact"])(
    "lets one listener's strength change only their own cancellation (%s)",
    async (profile) => {
      const listeners = two.listeners.with(0, { ...two.listeners[0], tuning: { strength: 0.8 } });
      const [usual, tuned] = [
        await play({ ...two, design: { profile } }),
        await play({ ...two, listeners, design: { profile } }),
      ];
      for (const from of [0, 1]) expect(leakDb(tuned.ears, from)).toBeLessThan(leakDb(usual.ears, from) + 2);
      expect(separation(tuned.ears, 0, 0, 1, 700, 2000)).toBeLessThan(25);
      expect(separation(tuned.ears, 2, 2, 3, 700, 2000)).toBeGreaterThan(35);
    },
  );

  it("gives a shared programme to both", async () => {
    const { designer, ears } = await play({ ...two, programme: "shared" });
    expect(designer.shape.inputs).toBe(2);
    for (const left of [0, 2]) expect(separation(ears, 0, left, left + 1, 700, 2000)).toBeGreaterThan(17);
    expect(Math.abs(separation(ears, 0, 0, 2, 700, 4000))).toBeLessThan(2);
  });

  it("serves three listeners from eight speakers", async () => {
    const speakers = [1.3, 0.9, 0.6, 0.2, -0.2, -0.6, -0.9, -1.3].map((left) => ({ position: [1, left, 0] }));
    const listeners = [0.6, 0, -0.6].map((left) => ({ position: [0, left, 0] }));
    const { designer, ears } = await play({ speakers, listeners, design: { profile: "exact" } });
    expect(designer.warnings).toEqual([]);
    for (const other of [0, 1, 3, 4, 5]) expect(separation(ears, 2, 2, other, 700, 4000)).toBeGreaterThan(30);
  });

  it.each([
    [{ ...two, speakers: two.speakers.slice(1) }, /Too few speakers: 3 cannot control 4 ears\. Add 1 more/],
    [{ ...two, speakers: [45, -45, 135, -135].map((azimuth) => ({ azimuth })) }, /singular.*square/],
    [{ speakers: [{ azimuth: 0 }, { azimuth: 0, elevation: 30 }] }, /singular/],
    [
      { speakers: [30, -30].map((azimuth) => ({ azimuth, band: [0, 5000] })) },
      /No speaker plays above 5000 Hz/,
    ],
  ])("warns of a layout that cannot work %#", async (rig, warning) => {
    const designer = new Designer(await loadRig(rig));
    expect(designer.warnings.join()).toMatch(warning);
    expect(designer.design().taps.every((taps) => taps.every(Number.isFinite))).toBe(true);
  });
});

describe.each(["robust", "exact"])("speakers that serve a band (%s)", (profile) => {
  const pair = (azimuth, band, distance = 1.4) =>
    [azimuth, -azimuth].map((side) => ({ azimuth: side, distance, band }));

  it("uses each pair only in its band, and keeps cancelling at the crossover", async () => {
    const { drive, ears } = await play({
      speakers: [...pair(45, [20, 1500], 2), ...pair(10, [1500, 20_000])],
      design: { profile },
    });
    expect(levelDb(drive.path(0, 0), 400, 1000) - levelDb(drive.path(0, 0), 2200, 16_000)).toBeGreaterThan(
      50,
    );
    expect(levelDb(drive.path(2, 0), 2200, 8000) - levelDb(drive.path(2, 0), 50, 1000)).toBeGreaterThan(45);
    expect(separation(ears, 0, 0, 1, 1200, 1900)).toBeGreaterThan(25);
    const level = (lowHz, highHz) => levelDb(ears.path(0, 0), lowHz, highHz);
    expect(Math.abs(level(1400, 1600) - (level(1050, 1180) + level(1900, 2100)) / 2)).toBeLessThan(4);
  });

  it("sends the bass of both inputs to one subwoofer, and spares the small speakers", async () => {
    const speakers = [...pair(30, [100, 20_000]), { azimuth: 0, distance: 2, band: [20, 100] }];
    const { designer, drive } = await play({
      speakers,
      listeners: [{ head: "sphere" }],
      design: { profile },
    });
    expect(designer.warnings).toEqual([]);
    for (const input of [0, 1]) {
      expect(
        levelDb(drive.path(2, input), 30, 60) - levelDb(drive.path(input, input), 30, 60),
      ).toBeGreaterThan(25);
      expect(
        levelDb(drive.path(2, input), 30, 60) - levelDb(drive.path(2, input), 200, 2000),
      ).toBeGreaterThan(50);
    }
  });
});
