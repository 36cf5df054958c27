import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { cafFile, extensibleWav, fumaEncoding, layoutTag } from "../../../test-support/sound-files.ts";
import { readWavFrames } from "../../io/wav/wav-decode.ts";
import { readWav, writeWav } from "../../io/wav.ts";
import { createBlocks, withWavInput } from "../../node/files/process-wav.ts";
import { createProgram } from "../program.ts";

const folder = mkdtempSync(join(tmpdir(), "earfield-layouts-"));
const at = (name) => join(folder, name);
const run = (...words) => createProgram().parseAsync(words, { from: "user" });
const lacks = (program) => spawnSync(program, ["-h"]).error !== undefined;
const ffmpeg = (...words) => execFileSync("ffmpeg", ["-v", "error", "-y", ...words], { stdio: "pipe" });
const noise = seededNoise(3000, 1, 0.05);
const scaled = (gains) => gains.map((gain) => noise.map((sample) => gain * sample));
const only = (channel, count) => scaled(Array.from({ length: count }, (_, each) => Number(each === channel)));
const plain = (channels) => writeWav({ sampleRate: 48_000, channels });
function saved(name, bytes) {
  writeFileSync(at(name), bytes);
  return at(name);
}

let said = "";
beforeEach(() => {
  vi.spyOn(process.stderr, "write").mockImplementation((text) => {
    said += text;
    return true;
  });
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});
afterAll(() => rmSync(folder, { recursive: true }));

const opened = (path) =>
  withWavInput(path, async ({ source, header }) => {
    const samples = createBlocks(header.channels, header.frames);
    await readWavFrames(source, header, 0, samples);
    return { ...header, samples };
  });

async function rendered(rig, input, ...options) {
  said = "";
  await run("render", rig, input, at("out.wav"), ...options);
  return (await readWav(readFileSync(at("out.wav")), "out.wav")).channels;
}

function expectSame(got, wanted, tolerance = 1e-6) {
  expect(got).toHaveLength(wanted.length);
  expect(Math.hypot(...wanted[0])).toBeGreaterThan(1e-3);
  for (const [channel, samples] of wanted.entries())
    expect(
      samples.reduce((most, sample, frame) => Math.max(most, Math.abs(sample - got[channel][frame])), 0),
    ).toBeLessThan(tolerance);
}

/** The file's one sounding channel must play just as it would from a source at that speaker's place. */
async function expectFrom(path, azimuth, elevation = 0, { rig = "headphones", options = [] } = {}) {
  const sounding = (await opened(path)).samples.filter((samples) => samples.some((sample) => sample !== 0));
  expect(sounding).toHaveLength(1);
  const alone = saved("alone.wav", plain([sounding[0].map((sample) => 2 * sample)]));
  const wanted = await rendered(rig, alone, "--source", `${azimuth},${elevation},2`);
  expectSame(await rendered(rig, path, ...options), wanted);
}

/** With short filters, which are quick to design. */
const lineFor = (count, ...seats) =>
  saved(
    `line-${count}.json`,
    JSON.stringify({
      speakers: [{ position: [1.5, 0, 0], line: { count, length: 2 } }],
      listeners: seats.map((y) => ({ position: [0, y, 0] })),
      design: { taps: 512 },
    }),
  );
const [twoListeners, threeListeners] = [lineFor(4, 0.4, -0.4), lineFor(6, 0.6, 0, -0.6)];

describe.skipIf(!hasSharedData)("the reported files", () => {
  const reported = (name) => sharedPath(`data/cases/${name}`);

  it.each([
    ["caf-film-order/centre.caf", 0],
    ["caf-film-order/left-surround.caf", 110],
    ["mask-ignored/quad.wav", 30],
    ["mask-ignored/five.wav", 30],
  ])("%s plays from %i°", (name, azimuth) => expectFrom(reported(name), azimuth));

  it("5.1 plays as 5.1 to three listeners", () =>
    expectFrom(reported("mask-ignored/centre51.wav"), 0, 0, { rig: threeListeners }));

  it("a CAF file with no labels gets a warning", async () => {
    await rendered("headphones", reported("caf-film-order/unlabelled.caf"));
    expect(said).toMatch(/does not label its 6 channels/);
  });

  it("B-format plays from the front", async () => {
    const [, front, none] = (await opened(reported("fuma-amb/front.amb"))).samples;
    const ambix = saved("ambix.wav", plain([front, none, none, front]));
    const wanted = await rendered("headphones", ambix, "--layout", "ambix1");
    expectSame(await rendered("headphones", reported("fuma-amb/front.amb")), wanted, 1e-4);
    expect(said).not.toMatch(/warning/i);
  });
});

it.each([
  ["6.1", extensibleWav(only(4, 7), 0x70f), 180, 0],
  ["2.1", extensibleWav(only(1, 3), 0xb), -30, 0],
  ["all 18 speakers", extensibleWav(only(17, 18), 0x3_ffff), -135, 45],
  ["a pair of sides", extensibleWav(only(0, 2), 0x600), 110, 0],
  ["7.1 in CAF", cafFile(only(4, 8), layoutTag(128, 8)), 90, 0],
])("places a channel of %s", (_, bytes, azimuth, elevation) =>
  expectFrom(saved("in", bytes), azimuth, elevation),
);

it("keeps a file's own order when its layout is named, in an option or a scene", async () => {
  const film = saved("film.caf", cafFile(only(0, 6), layoutTag(124, 6)));
  await expectFrom(film, 0, 0, { options: ["--layout", "5.1"] });
  const scene = saved("scene.json", JSON.stringify({ beds: [{ file: "film.caf", layout: "5.1" }] }));
  expectSame(await rendered("headphones", scene), await rendered("headphones", film));
});

it("gives three listeners a pair each only if the file has no labels, or they are overruled", async () => {
  const labelled = saved("six.wav", extensibleWav(only(0, 6), 0x60f));
  await expectFrom(labelled, 30, 0, { rig: threeListeners });
  expect(said).toMatch(/--layout binaural/);
  const pairs = await rendered(threeListeners, saved("pairs.wav", plain(only(0, 6))));
  expectSame(await rendered(threeListeners, labelled, "--layout", "binaural"), pairs);
});

it("gives two listeners a pair each from four channels that a program has labelled by their count", async () => {
  const channels = scaled([1, 2, 3, 4]);
  const pairs = await rendered(twoListeners, saved("pairs.wav", plain(channels)));
  expectSame(await rendered(twoListeners, saved("pairs.caf", cafFile(channels))), pairs);
  for (const [mask, labels] of [
    [0x33, "FL,FR,BL,BR"],
    [0x107, "FL,FR,FC,BC"],
  ]) {
    expectSame(await rendered(twoListeners, saved("four.wav", extensibleWav(channels, mask))), pairs);
    expect(said).toContain(`--layout ${labels}`);
  }
});

it("inspect shows a CAF file's labels", async () => {
  const printed = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  await run("inspect", saved("film.caf", cafFile(only(0, 6), layoutTag(123, 6))));
  expect(printed).toHaveBeenCalledWith(expect.stringMatching(/CAF file.*FL, FC, FR, SL, SR, LFE/s));
});

it("says so when it places a single channel by its label", async () => {
  await expectFrom(saved("right.wav", extensibleWav([noise], 0x2)), -30);
  expect(said).toMatch(/plain mono.*--layout binaural/);
});

it.each([
  ["in milliseconds", [0, 500], 90, true],
  ["since boot", [5321, 5322], 90, true],
  ["in seconds", [0, 0.5], 90, false],
  ["that circles for an hour", [0, 3600], 360 * 3600, false],
])("judges a source's path %s", async (_, [from, to], azimuth, isDoubted) => {
  const path = [{ time: from }, { time: to, azimuth }].map((place) => ({ azimuth: 0, ...place }));
  const input = saved("mono.wav", plain([noise]));
  const scene = saved("path.json", JSON.stringify({ sources: [{ file: "mono.wav", path }] }));
  for (const words of [[scene], [input, "--scene", scene]]) {
    await rendered("headphones", ...words);
    expect(/sources\[0\] barely moves.*milliseconds/.test(said)).toBe(isDoubted);
  }
});

it("plays second-order B-format as the same field in AmbiX, and warns if it is called AmbiX", async () => {
  const { W, X, Y, Z, R, S, T, U, V } = fumaEncoding(-50, 20);
  const amb = saved("second.wav", extensibleWav(scaled([W, X, Y, Z, R, S, T, U, V]), "B-format"));
  const root3 = Math.sqrt(3);
  const second = [
    root3 * X * Y,
    root3 * Y * Z,
    1.5 * Z * Z - 0.5,
    root3 * X * Z,
    (root3 / 2) * (X * X - Y * Y),
  ];
  const wanted = await rendered(
    "headphones",
    saved("ambix.wav", plain(scaled([1, Y, Z, X, ...second]))),
    "--layout",
    "ambix2",
  );
  expectSame(await rendered("headphones", amb), wanted);
  await rendered("headphones", amb, "--layout", "ambix2");
  expect(said).toMatch(/labels its channels W, X, Y.*taken as ambix2/);
});

it.skipIf(lacks("sox"))("reads the .amb and CAF files that SoX writes", async () => {
  const channels = scaled([1, 2, 3, 4, 5]);
  const five = saved("five.wav", plain(channels));
  for (const [name, bits] of [
    ["a.amb", 24],
    ["a.caf", 8],
    ["a.caf", 16],
    ["a.caf", 24],
  ]) {
    execFileSync("sox", ["-V1", "-D", five, "-e", "signed", "-b", `${bits}`, at(name)]);
    const { samples, labels } = await opened(at(name));
    expectSame(samples, channels, 2 ** (2 - bits));
    expect(labels?.join("")).toBe(name === "a.amb" ? "WXYUV" : "FLFRFCBLBR");
  }
});

describe.skipIf(lacks("ffmpeg"))("with ffmpeg", () => {
  // Each file has a tone in one channel: [name, layout, that channel, its label, how to encode it].
  const TONES = [
    ["a.dts", "5.1(side)", 4, "SL", "-strict", "-2"],
    ["a.ts", "5.1(side)", 2, "FC", "-c:a", "ac3"],
    ["a.avi", "quad", 3, "BR", "-c:a", "pcm_s16le"],
    ["no-ending", "2.1", 1, "FR", "-f", "flac"],
    ["seven.caf", "7.1", 4, "BL"],
    ["seven.aiff", "7.1", 6, "SL"],
    ["six.caf", "6.1", 4, "BC"],
    ["six.mov", "6.1", 4, "BC", "-c:a", "pcm_s16be"],
    ["alac.caf", "5.1", 2, "FC", "-c:a", "alac"],
    ["a.opus", "ambisonic 1", 3, "ACN3", "-c:a", "libopus", "-mapping_family", "2"],
  ];
  const OTHERS = [
    ["a.aiff", "5.1(side)", 1, "", "-c:a", "pcm_s16be"],
    ["a.mov", "5.1(side)", 1, "", "-c:a", "pcm_s16be"],
    ["a.au", "5.0", 0, ""],
  ];
  const COUNTS = { 2.1: 3, quad: 4, "ambisonic 1": 4, "5.0": 5, 5.1: 6, "5.1(side)": 6, 6.1: 7, 7.1: 8 };

  // ffmpeg is slow to start, so one run makes them all.
  beforeAll(() => {
    const files = [...TONES, ...OTHERS];
    const inputs = files.flatMap(([name, layout, channel]) => {
      const count = COUNTS[layout];
      const frames = Float32Array.from({ length: 12_000 * count }, (_, index) =>
        index % count === channel ? 0.2 * Math.sin(index / count / 8) : 0,
      );
      return ["-f", "f32le", "-ar", "48000", "-ch_layout", layout, "-i", saved(`${name}.raw`, frames)];
    });
    ffmpeg(
      ...inputs,
      ...files.flatMap(([name, , , , ...codec], input) => ["-map", `${input}`, ...codec, at(name)]),
    );
  });

  async function labelOfTone(path) {
    const { samples, labels } = await opened(path);
    const levels = samples.map((each) => Math.hypot(...each));
    return labels[levels.indexOf(Math.max(...levels))];
  }

  it.each(TONES)("reads %s as %s", async (name, _layout, _channel, label) => {
    expect(await labelOfTone(at(name))).toBe(label);
  });

  it.each(["a.aiff", "a.mov"])("reads the film order of %s", async (name) => {
    const bytes = readFileSync(at(name));
    bytes.writeUInt16BE(123, bytes.lastIndexOf(Buffer.from([0, 121, 0, 6])));
    expect(await labelOfTone(saved(name, bytes))).toBe("FC");
  });

  it("does not take ffmpeg's guess for a file's labels", async () => {
    expect((await opened(at("a.au"))).labelDoubt).toMatch(/does not label its 5 channels/);
  });

  it("warns of a file that is cut short, and of no whole one", async () => {
    said = "";
    await opened(at("no-ending"));
    expect(said).toBe("");
    await opened(saved("cut.flac", readFileSync(at("no-ending")).subarray(0, -200)));
    expect(said).toMatch(/could not decode all of .*cut.flac/);
  });

  it("follows no playlist", async () => {
    const hls = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\na.ts\n#EXT-X-ENDLIST\n";
    for (const list of [saved("list.m3u8", hls), saved("list.txt", "ffconcat version 1.0\nfile a.ts\n")])
      await expect(opened(list)).rejects.toThrow(/ffmpeg found no sound/);
  });

  it.each([
    ["OUT.FLAC", "fLaC"],
    ["out.aiff", "FORM"],
    ["out.caf", "caff"],
    ["out.w64", "riff"],
    ["OUT.WAV", "RIFF"],
    ["out", "RIFF"],
    ["out.tmp", "RIFF"],
  ])("writes %s in its format", async (name, magic) => {
    // Six paths that pass a long sound at six levels.
    const long = seededNoise(40_000, 2, 0.1);
    const gains = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6];
    const filters = saved("gains.wav", plain(gains.map((gain) => Float32Array.of(gain))));
    await run("convolve", filters, saved("long.wav", plain([long])), at(name));
    expect(readFileSync(at(name)).toString("latin1", 0, 4)).toBe(magic);
    expectSame(
      (await opened(at(name))).samples,
      gains.map((gain) => long.map((sample) => gain * sample)),
    );
  });

  it("renders to FLAC, unless there are too many drivers", async () => {
    const input = saved("mono.wav", plain([noise]));
    await run("render", "desktop", input, at("desk.flac"));
    expectSame((await opened(at("desk.flac"))).samples, await rendered("desktop", input));
    await expect(run("render", lineFor(9, 0), input, at("bar.flac"))).rejects.toThrow(/at most 8 channels/);
  });

  it("leaves the old file, and nothing else, if the sound would clip", async () => {
    const words = [
      saved("loud.wav", plain([Float32Array.of(100)])),
      saved("mono.wav", plain([noise])),
      saved("old.flac", "old"),
    ];
    vi.stubEnv("TMPDIR", folder);
    await expect(run("convolve", ...words)).rejects.toThrow(/passes full scale/);
    expect(readFileSync(at("old.flac"), "utf8")).toBe("old");
    expect(readdirSync(folder).filter((name) => name.startsWith("."))).toEqual([]);
  });
});

it("refuses a name that promises another format, before any work", async () => {
  await expect(run("render", "no-rig", "no-sound", at("a.MP3"))).rejects.toThrow(/only as WAV, FLAC.*a\.wav/);
  await expect(run("design", "desktop", at("a.flac"))).rejects.toThrow(/filter file is a float32 WAV/);
  await expect(run("sweep", "no-rig", at("a.flac"))).rejects.toThrow(/sweep file is a WAV/);
  vi.stubEnv("PATH", folder);
  await expect(run("render", "no-rig", "no-sound", at("a.flac"))).rejects.toThrow(/needs ffmpeg/);
  expect(existsSync(at("a.flac"))).toBe(false);
});
