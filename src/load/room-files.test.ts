import { describe, expect, it } from "vitest";
import { hesuviWav, rewText } from "../../test-support/neighbours.ts";
import { asWavFiles, imageRoom, listeningRoom } from "../../test-support/rooms.ts";
import { hasSharedData } from "../../test-support/shared-data.ts";
import { CENTRED_POSE } from "../geometry/pose.ts";
import { readRewText } from "../io/rew-text.ts";
import { writeWav } from "../io/wav.ts";
import { energyOf, peakOf } from "../math/samples.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { designFilters } from "../runtime/design-filters.ts";
import { loadKemar } from "./bundled-heads.ts";
import { readRoom } from "./load-room.ts";

const at = (...azimuths) => azimuths.map((azimuth) => ({ azimuth, distance: 2 }));
const pair = parseRig({ speakers: at(30, -30), design: { taps: 1024 } });
const NAMES = ["LL", "LR", "RL", "RR"];
const mono = (path) => writeWav({ sampleRate: 48_000, channels: [path] });
const marked = (mark) => Float32Array.of(0, mark, 0, 0);
const marksOf = ({ responses }) => responses.map((ears) => ears.map((ear) => ear[1]));

async function read(keys, files) {
  const [rig, warnings] = [parseRig({ ...pair, ...keys }), []];
  return {
    ...(await readRoom(rig.measured, rig, async (path) => Buffer.from(files[path]), warnings)),
    warnings,
  };
}

async function simulatedRoom() {
  const places = pair.speakers.map(({ position }) => position);
  return imageRoom(await loadKemar(), places, { ...CENTRED_POSE, yaw: 3 }, 2, 4096);
}

/** As REW would: at its own peak level, and with its peak at a fixed sample. */
function exported(path) {
  const peak = peakOf(path);
  const lead = 2000 - path.findIndex((tap) => Math.abs(tap) === peak);
  const shifted = new Float32Array(lead + path.length);
  shifted.set(path, lead);
  return rewText(shifted, { startSeconds: -lead / 48_000, isNormalised: true });
}

for (const [title, roomOf, isAbsent] of [
  ["a simulated room", simulatedRoom, false],
  ["a real listening room", listeningRoom, !hasSharedData],
]) {
  it.skipIf(isAbsent)(`${title} gives the same filters from REW's and HeSuVi's files`, async () => {
    const room = await roomOf();
    const design = ({ measured, readFile }) => designFilters({ ...pair, measured }, { readFile });
    const plain = await design(asWavFiles(room));
    const pathOf = (name) => room.flat()[NAMES.indexOf(name)];
    for (const files of [
      { measured: NAMES, readFile: async (name) => mono(pathOf(name)) },
      {
        measured: [NAMES.slice(0, 2), NAMES.slice(2)],
        readFile: async (name) => Buffer.from(exported(pathOf(name))),
      },
      { measured: "hesuvi.wav", readFile: async () => hesuviWav({ FL: room[0], FR: room[1] }) },
    ]) {
      const { taps, warnings } = await design(files);
      expect(warnings).toEqual([]);
      for (const [path, expected] of plain.taps.entries()) {
        const error = energyOf(taps[path].map((tap, index) => tap - expected[index]));
        expect(10 * Math.log10(error / energyOf(expected))).toBeLessThan(-80);
      }
    }
  });
}

describe("a file for each path", () => {
  const texts = (change = (text) => text) => ({
    ...Object.fromEntries(NAMES.map((name, index) => [name, rewText(marked(index + 1))])),
    LR: change(rewText(marked(2))),
  });

  it("says which file is which, and keeps a part of a sample between their starts", async () => {
    const late = rewText(marked(2), { startSeconds: 12.25 / 48_000 });
    const room = await read({ measured: NAMES }, { ...texts(), LR: late });
    expect(room.note).toContain("From speakers[1], the left ear is RL and the right ear is RR.");
    expect(room.delaysSamples.flat()).toEqual([0, expect.closeTo(12.25, 9), 0, 0]);
  });

  it("serves two listeners, and is refused if a path is missing", async () => {
    const files = Array.from({ length: 8 }, (_, index) => mono(marked(index + 1)));
    const listeners = [{}, { position: [0, 0.6, 0] }];
    const room = await read({ listeners, measured: Object.keys(files) }, files);
    expect(marksOf(room)[1]).toEqual([5, 6, 7, 8]);
    for (const measured of [NAMES.slice(1), [["a"], ["b", "c", "d"]], [["a", "b"]]])
      expect(() => parseRig({ ...pair, measured })).toThrow("[left ear, right ear]");
  });

  it.each([
    [
      "a frequency response.*Export impulse response as text",
      () => "* Freq(Hz) SPL(dB)\n20.0 71.5\n25.0 72.1\n",
    ],
    ["minimum-phase", (text) => text.replace("not the min", "the min")],
    ["3 samples, but its header says 4", (text) => text.replace(/0E0\n$/, "")],
    ["Line 15 of LR should be one sample", (text) => text.replace("2E0", "2 0")],
    ["no number for its start time", (text) => text.replace("Start time", "")],
    ["too long", (text) => text.replace("4 // Resp", "1e9 // Resp")],
    ["neither a WAV file nor", () => "0.1\n0.2\n"],
    ["one is text and one is WAV", () => mono(marked(2))],
    ["one rate", () => rewText(marked(2), { sampleRate: 44_100 })],
  ])("is refused: %s", (message, change) =>
    expect(read({ measured: NAMES }, texts(change))).rejects.toThrow(new RegExp(message)),
  );

  it.each([
    ["no timing reference", (text) => text.replace("using a loopback as a", "with no")],
    ["offsets of 120 and 114 dB", (text) => text.replace("120.0", "114.0")],
  ])("gets a warning: %s", async (message, change) => {
    expect((await read({ measured: NAMES }, texts(change))).warnings).toEqual([
      expect.stringContaining(message),
    ]);
  });

  it("is warned of an acoustic reference only where that has made a speaker's ears peak together", async () => {
    const warningsFor = async (startsMs) => {
      const files = NAMES.map((name, index) => [
        name,
        rewText(marked(1), { startSeconds: startsMs[index] / 1000 }).replace(
          "a loopback as a",
          "an acoustic",
        ),
      ]);
      return (await read({ measured: NAMES }, Object.fromEntries(files))).warnings;
    };
    expect(await warningsFor([0, 0.26, 0.26, 0])).toEqual([]);
    expect(await warningsFor([0, 0, 0.26, -0.26])).toEqual([
      expect.stringMatching(/^LL and LR peak together/),
    ]);
  });

  it("reads the same however the text was saved", () => {
    // Longer than one piece of decoded text.
    const samples = Float32Array.from({ length: 9000 }, (_, tap) => 0.125 * Math.cos(tap));
    const text = rewText(samples, { sampleRate: 44_100, startSeconds: -0.5, isNormalised: true });
    for (const bytes of [
      Buffer.from(text),
      Buffer.from(text.replaceAll(".", ",").replaceAll("\n", "\r\n"), "latin1"),
      Buffer.from(`\ufeff${text.replaceAll("\n", "\r")}`, "utf16le"),
      Buffer.from(`My room\n\n${text.replace(/.+/g, '"$&";;')}`),
      Buffer.from(text.replace("* IR is normalised\n", "").trimEnd()),
    ])
      expect(readRewText(bytes, "a.txt")).toMatchObject({ sampleRate: 44_100, startSeconds: -0.5, samples });
  });
});

describe("a HeSuVi file", () => {
  const all = Object.fromEntries(
    ["FL", "FR", "FC", "SL", "SR", "BL", "BR"].map((name, index) => [
      name,
      [marked(index + 1), marked(index + 1.5)],
    ]),
  );
  const pick = (speakers, bytes = hesuviWav(all), more = {}) =>
    read({ speakers, measured: "h", ...more }, { h: bytes });

  it("gives each speaker its own two ears, by its azimuth from the head", async () => {
    const room = await pick(at(-150, 135, -90, 110, 0, -30, 30));
    expect(marksOf(room)).toEqual([7, 6, 5, 4, 3, 2, 1].map((mark) => [mark, mark + 0.5]));
    expect(room.warnings).toEqual([]);
    expect(room.note).toContain(
      "speakers[5] is its front right, with the left ear on channel 9 and the right on 8",
    );
    const turned = await pick(at(120, 60), undefined, { listeners: [{ yaw: 90 }] });
    expect(marksOf(turned).flat()).toEqual([1, 1.5, 2, 2.5]);
  });

  it("mirrors seven channels", async () => {
    const room = await pick(at(30, -30, 0, -100), hesuviWav(all, 7));
    expect(marksOf(room).flat()).toEqual([1, 1.5, 1.5, 1, 3, 3, 4.5, 4]);
  });

  it("warns of a loose fit, and names a speaker that it lacks", async () => {
    const loose = await pick(at(15, -15));
    expect([marksOf(loose).flat(), loose.warnings.length]).toEqual([[1, 1.5, 2, 2.5], 2]);
    await expect(pick(at(30, -60))).rejects.toThrow("no speaker for speakers[1] at -60°");
    await expect(pick(at(5, -5))).rejects.toThrow("no speaker for speakers[1] at -5°");
    await expect(pick([{ azimuth: 30, elevation: 45 }])).rejects.toThrow("45° of elevation");
    await expect(pick(at(30, 0), hesuviWav({ FL: all.FL, FR: all.FR }))).rejects.toThrow(
      "speakers[1] at 0°. It holds front left (30°), front right (-30°).",
    );
  });
});
