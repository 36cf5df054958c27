import { describe, expect, it } from "vitest";
import { asWavFiles } from "../../test-support/rooms.ts";
import { hasSharedData, sharedPath } from "../../test-support/shared-data.ts";
import { points, sofaFixture } from "../../test-support/sofa-fixture.ts";
import { fromSpherical } from "../geometry/vector.ts";
import { writeSofa } from "../io/sofa/sofa-write.ts";
import { writeWav } from "../io/wav.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { designFilters } from "../runtime/design-filters.ts";
import { readRoom } from "./load-room.ts";

const rig = parseRig("stereo");
const marked = (mark) => Float32Array.of(0, mark, 0, 0);
const marksOf = ({ responses }) => responses.map((ears) => ears.map((ear) => ear[1]));

/** Each response holds its source's number, and its ear's as a half. */
function sofaAt(azimuths, ears = 2) {
  return writeSofa({
    title: "room",
    sampleRate: 48_000,
    responses: azimuths.map((_, source) =>
      Array.from({ length: ears }, (_, ear) => marked(source + 1 + ear / 2)),
    ),
    sourcePositions: azimuths.map((azimuth) => fromSpherical(azimuth, 0, 2)),
    receiverPositions: Array.from({ length: ears }, () => [0, 0.09, 0]),
  });
}

async function read(bytes, forRig = rig) {
  const warnings = [];
  return { ...(await readRoom("room.sofa", forRig, async () => bytes, warnings)), warnings };
}

describe("a room in a SOFA file", () => {
  it("gives each speaker the source in its direction", async () => {
    expect(marksOf(await read(await sofaAt([0, -28, 110, 32])))).toEqual([
      [4, 4.5],
      [2, 2.5],
    ]);
    await expect(read(await sofaAt([0, 90, 180]))).rejects.toThrow(
      "sources at 0°, 90°, 180°, and the rig's speakers are at 30°, -30°",
    );
  });

  it("is taken in order, with a warning, if only the count agrees", async () => {
    const room = await read(await sofaAt([5, -5]));
    expect(marksOf(room)).toEqual([
      [1, 1.5],
      [2, 2.5],
    ]);
    expect(room.warnings).toEqual([expect.stringContaining("taken in order")]);
  });

  it("needs a receiver for each ear", async () => {
    const two = parseRig({ ...parseRig("stereo"), listeners: [{}, { position: [0, 0.6, 0] }] });
    expect(marksOf(await read(await sofaAt([30, -30], 4), two))[1]).toEqual([2, 2.5, 3, 3.5]);
    await expect(read(await sofaAt([30, -30]), two)).rejects.toThrow(
      "2 receivers, but the rig's listeners have 4 ears",
    );
  });

  it("comes from the one head angle that fits, in a MultiSpeakerBRIR", async () => {
    // [head angle][ear][speaker][tap]
    const data = Float64Array.from({ length: 3 * 2 * 2 * 4 }, (_, at) => (at % 4 === 1 ? 1 + (at >> 2) : 0));
    const bytes = await sofaFixture(
      {
        "Data.IR": { data, shape: [3, 2, 2, 4] },
        SourcePosition: points("cartesian", [[0, 0, 0]]),
        ListenerView: points("spherical", [
          [-60, 0, 1],
          [0, 0, 1],
          [60, 0, 1],
        ]),
        EmitterPosition: {
          ...points("spherical", [
            [-30, 0, 2],
            [30, 0, 2],
          ]),
          shape: [2, 3, 1],
        },
      },
      { SOFAConventions: "MultiSpeakerBRIR", DataType: "FIRE" },
    );
    expect(marksOf(await read(bytes))).toEqual([
      [6, 8],
      [5, 7],
    ]);
  });

  it("comes from the rig's own head angle and distance, where others fit too", async () => {
    // [head angle, speaker's azimuth, metres]: a turned head also sees speakers at ±30°.
    const rows = [
      [60, 90, 1.5],
      [60, 30, 1.5],
      [0, 30, 3],
      [0, -30, 3],
      [0, 30, 1.5],
      [0, -30, 1.5],
    ];
    const data = Float64Array.from({ length: 6 * 2 * 4 }, (_, at) => (at % 4 === 1 ? 1 + (at >> 3) : 0));
    const spherical = (pointOf) => points("spherical", rows.map(pointOf));
    const bytes = await sofaFixture(
      {
        "Data.IR": { data, shape: [6, 2, 4] },
        SourcePosition: spherical(([, azimuth, metres]) => [azimuth, 0, metres]),
        ListenerView: spherical(([yaw]) => [yaw, 0, 1]),
      },
      { SOFAConventions: "SingleRoomSRIR" },
    );
    const sourcesFor = async (forRig) => marksOf(await read(bytes, forRig)).map(([left]) => left);
    expect(await sourcesFor(rig)).toEqual([5, 6]);
    const turned = parseRig({ speakers: [{ azimuth: 90 }, { azimuth: 30 }], listeners: [{ yaw: 60 }] });
    expect(await sourcesFor(turned)).toEqual([1, 2]);
  });

  it("is refused as a head, or from a newer earfield", async () => {
    const readFile = () => sofaAt([30, -30]);
    await expect(designFilters({ ...rig, listeners: [{ head: "room.sofa" }] }, { readFile })).rejects.toThrow(
      'as the rig\'s "measured"',
    );
    await expect(read(await sofaFixture({}, { EarfieldMeasurementVersion: "2" }))).rejects.toThrow(
      "Update earfield",
    );
  });

  it.skipIf(!hasSharedData)("may be labelled as a free field", async () => {
    const measured = sharedPath("data/sofa-variants/3dti_brir_small_44k.sofa");
    const filters = await designFilters({ speakers: [{ azimuth: 90 }, { azimuth: -90 }], measured });
    expect(filters.warnings).toEqual([]);
    expect(filters.taps.every((path) => path.some(Boolean) && path.every(Number.isFinite))).toBe(true);
  });
});

describe("a room in WAV files", () => {
  const ears = [marked(1), marked(2)];
  const readWavs = (room) => {
    const { measured, readFile } = asWavFiles(room);
    return readRoom(measured, rig, readFile, []);
  };

  it("is refused for its channels, its rates, silence or its count", async () => {
    await expect(readWavs([ears, [marked(1)]])).rejects.toThrow("1.wav has 1 channel, but");
    await expect(readWavs([ears, [marked(1), marked(0)]])).rejects.toThrow(
      "speakers[1] to channel 2 is silent",
    );
    const atRate = async (path) => writeWav({ sampleRate: Number.parseInt(path, 10), channels: ears });
    await expect(readRoom(["44100.wav", "48000.wav"], rig, atRate, [])).rejects.toThrow("one rate");
    await expect(read(await atRate("48000"))).rejects.toThrow("List one for each speaker");
    expect(() => parseRig({ ...rig, measured: ["a.wav"] })).toThrow("one WAV file for each speaker");
    expect(() => parseRig({ headphones: {}, measured: "a.sofa" })).toThrow('inside "headphones"');
  });
});
