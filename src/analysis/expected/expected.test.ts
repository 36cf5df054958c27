import { describe, expect, it } from "vitest";
import { DESK_PRESETS, deskNames, readDesk } from "../../../test-support/desks.ts";
import { readHead } from "../../../test-support/raw-heads.ts";
import { asWavFiles, imageRoom, scoreInRoom } from "../../../test-support/rooms.ts";
import { columnMeans } from "../../../test-support/score.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { echoPower } from "../../acoustics/rooms/diffuse-field.ts";
import { Designer } from "../../design/designer.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { loadRig } from "../../load/load-rig.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { speakerPair } from "../../rig/presets.ts";
import { analyzeRig } from "../analyze.ts";
import { reportSections } from "../report/report.ts";
import { SEPARATION_BANDS_HZ } from "../scores/measures.ts";
import { modelledEchoes } from "./echoes.ts";
import { expectedOf } from "./expected.ts";
import { hearInWorld } from "./hearing.ts";

const pair = (distance, more = {}) => ({
  speakers: [30, -30].map((azimuth) => ({ azimuth, distance })),
  ...more,
});

async function expectedFor(rig, options) {
  const loaded = await loadRig(rig, options);
  return expectedOf(loaded, loaded, new Designer(loaded));
}
const lowDb = async (rig) => (await expectedFor(rig)).separationDb[0];

async function hearWithoutErrors(rig, room) {
  const playback = await loadRig(rig);
  const errors = [{ placementMetres: 0, turnDeg: 0, levelDb: 0, headSize: 0, pathDbPerKilohertz: 0 }];
  const echoesIn = (medium) => modelledEchoes(playback, room, medium);
  return hearInWorld(new Designer(playback), { playback, errors, echoesIn }, SEPARATION_BANDS_HZ);
}

describe("the expectation", () => {
  it("is the ideal figure, with no echoes and no errors", async () => {
    const rig = pair(1.4, { listeners: [{ head: "sphere" }] });
    const heard = await hearWithoutErrors(rig, { volume: 50, reverberationSeconds: 0 });
    (await analyzeRig(rig)).bands.forEach((ideal, band) => {
      expect(heard.separationDb[band]).toBeCloseTo(ideal.separationDb, 0);
      expect(heard.plainSeparationDb[band]).toBeCloseTo(ideal.plainSeparationDb, 0);
    });
  });

  it("has echoes as loud as the direct sound at Sabine's critical distance, in a live room", () => {
    const metres = echoPower({ volume: 200, reverberationSeconds: 8 }, 343) ** -0.5;
    expect(metres / (0.057 * Math.sqrt(200 / 8))).toBeCloseTo(1, 1);
  });

  it("falls with reverberation and distance, and rises with volume and tuning", async () => {
    const usual = await lowDb(pair(1));
    expect(await lowDb(pair(1, { room: { reverberationSeconds: 0.8 } }))).toBeLessThan(usual - 1);
    expect(await lowDb(pair(2))).toBeLessThan(usual - 1);
    expect(await lowDb(pair(1, { room: { volume: 200 } }))).toBeGreaterThan(usual + 1);
    expect(await lowDb(pair(1, { listeners: [{ tuning: {} }] }))).toBeGreaterThan(usual);
  });

  it("leads the report and the advice, and is the same every time", async () => {
    const analysis = await analyzeRig(pair(0.7));
    expect(analysis.bands[0].separationDb).toBeGreaterThan(25);
    expect(analysis.expected).toMatchObject({ effect: "slight", basis: "model" });
    expect(analysis.advice[0]).toContain(`to ${analysis.expected.separationDb[0].toFixed(1)} dB`);
    expect(reportSections(analysis)[0].id).toBe("expected");
    expect(await expectedFor(pair(0.7))).toEqual(analysis.expected);
  });

  it("promises of a step what the changed rig is expected to give", async () => {
    const room = { volume: 40 };
    const { steps } = await expectedFor({ ...speakerPair({ spacing: 0.9, distance: 0.9 }), room });
    const closer = steps.find(({ step }) => step === "closer");
    expect(closer.advice).toMatch(/Sit 60 cm .* 60 cm apart/);
    expect(closer.separationDb).toBeCloseTo(
      await lowDb({ ...speakerPair({ spacing: 0.6, distance: 0.6 }), room }),
      3,
    );
  });

  it("expects the same room and advises the same move, wherever a subwoofer stands", async () => {
    const mains = pair(0.8).speakers.map((speaker) => ({ ...speaker, band: [100, 20_000] }));
    const subwoofer = { position: [-2, 1, -1], band: [20, 100] };
    const alone = await expectedFor({ speakers: mains });
    const joined = await expectedFor({ speakers: [subwoofer, ...mains] });
    const moveOf = ({ steps }) => steps.find(({ step }) => step === "closer").advice.split(". ")[0];
    expect(joined.room).toEqual(alone.room);
    expect(moveOf(joined)).toBe(moveOf(alone));
  });

  it("takes a room that changes no filter, and adds none to a rig", async () => {
    const rigs = [pair(1), pair(1, { room: { volume: 20, reverberationSeconds: 1 } })];
    const [without, told] = await Promise.all(
      rigs.map(async (rig) => new Designer(await loadRig(rig)).design()),
    );
    expect(told).toEqual(without);
    expect(parseRig(rigs[0])).not.toHaveProperty("room");
    expect(() => parseRig(pair(1, { room: { volume: 0 } }))).toThrow(/room\.volume.*cubic metres/);
  });
});

describe.skipIf(!hasSharedData)("the expectation, beside rooms that it never saw", () => {
  it.each(DESK_PRESETS)("is within 2.5 dB of the mean of the %s desks", async (preset) => {
    const loaded = await loadRig(preset);
    const designer = new Designer(loaded);
    const expected = expectedOf(loaded, loaded, designer);
    const desks = await Promise.all(deskNames(preset).map(readDesk));
    for (const [filters, levels] of [
      [designer.design(), expected.separationDb],
      [null, expected.plainSeparationDb],
    ]) {
      const heard = columnMeans(desks.map((desk) => scoreInRoom(filters, desk)));
      for (const band of [0, 1]) expect(Math.abs(levels[band] - heard[band])).toBeLessThan(2.5);
    }
  });

  it("is what a measured rig gives a few millimetres away, and not its perfect replay", async () => {
    const head = await readHead("ari_nh12");
    const { speakers } = parseRig(pair(0.8));
    const roomAt = (position) =>
      imageRoom(
        head,
        speakers.map((speaker) => speaker.position),
        { ...CENTRED_POSE, position },
        3,
      );
    const room = roomAt([0, 0, 0]);
    const { measured, readFile } = asWavFiles(room);
    const loaded = await loadRig(
      { speakers, measured, design: { profile: "exact", windowCycles: 100 } },
      { readFile },
    );
    const designer = new Designer(loaded);
    const { separationDb, basis } = expectedOf(loaded, loaded, designer);
    const [replayed, moved] = [room, roomAt([0.005, 0.005, 0])].map((each) =>
      scoreInRoom(designer.design(), each),
    );
    expect(basis).toBe("measurement");
    expect(separationDb[0]).toBeLessThan(replayed[0] - 3);
    for (const band of [0, 1]) expect(Math.abs(separationDb[band] - moved[band])).toBeLessThan(2.5);
  });
});
