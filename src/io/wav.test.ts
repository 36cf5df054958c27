import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hasSharedData, sharedPath } from "../../test-support/shared-data.ts";
import { encodeWavHeader } from "./wav/wav-encode.ts";
import { readWavHeader } from "./wav/wav-header.ts";
import { readWav, writeWav } from "./wav.ts";

const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;
const ffmpeg = (args, input) =>
  spawnSync("ffmpeg", ["-v", "error", ...args], { input, maxBuffer: 2 ** 26 }).stdout;
const floats = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);
const interleave = (channels) =>
  Float32Array.from(
    { length: channels.length * channels[0].length },
    (_, i) => channels[i % channels.length][Math.floor(i / channels.length)],
  );

const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const chunk = (id, body, size = body.length) => join(id, u32(size), body, Buffer.alloc(body.length % 2));
const riff = (...chunks) => join("RIFF", u32(4 + join(...chunks).length), "WAVE", ...chunks);
const fmt = (tag, channels, bytes, bits, ...extra) =>
  chunk(
    "fmt ",
    join(u16(tag, channels), u32(48000, 48000 * channels * bytes), u16(channels * bytes, bits), ...extra),
  );

const SAMPLES = u16(16384, -16384, 1, -32768, 32767, 0);
const EXPECTED = [Float32Array.of(0.5, 2 ** -15, 1 - 2 ** -15), Float32Array.of(-0.5, -1, 0)];
const FMT = fmt(1, 2, 2, 16);
const DATA = chunk("data", SAMPLES);
const LIST = chunk("LIST", join("INFO", chunk("ISFT", join("a writer\0"))));
const PCM_GUID = Buffer.from("0100000000001000800000aa00389b71", "hex");
const rf64 = (bytes) =>
  join(
    "RF64",
    u32(-1),
    "WAVE",
    chunk("ds64", u32(0, 0, bytes, 0, 0, 0, 0)),
    FMT,
    chunk("data", SAMPLES, -1),
    LIST,
  );

describe("reading WAV", () => {
  it.each([
    ["a 16-byte format", riff(FMT, DATA)],
    ["an 18-byte format", riff(fmt(1, 2, 2, 16, u16(0)), DATA)],
    ["a 40-byte format", riff(fmt(0xfffe, 2, 2, 16, u16(22, 16), u32(3), PCM_GUID), DATA)],
    ["a wrong block alignment", riff(fmt(1, 2, 1, 16), DATA)],
    ["an odd-sized chunk first", riff(chunk("JUNK", join("odd")), FMT, DATA)],
    ["an odd-sized chunk with no pad byte", riff(join("JUNK", u32(3), "odd"), FMT, DATA)],
    ["the format last", riff(DATA, FMT)],
    ["LIST last", riff(FMT, DATA, LIST)],
    ["RF64", rf64(SAMPLES.length)],
    ["RF64 from a pipe", rf64(0)],
    ...[0, 0xffffffff, 0x7fffffff, 0x7ffff000].flatMap((size) => [
      [`length ${size}`, riff(FMT, chunk("data", SAMPLES, size))],
      [
        `length ${size}, then metadata`,
        riff(FMT, chunk("data", SAMPLES, size), LIST, chunk("id3 ", join("tag"))),
      ],
    ]),
  ])("gives the same samples with %s", async (_, bytes) => {
    expect(await readWav(bytes, "a.wav")).toEqual({ sampleRate: 48000, channels: EXPECTED, warnings: [] });
  });

  it("finds no sound in an empty file with metadata", async () => {
    expect((await readWav(riff(FMT, chunk("data", join()), LIST), "a.wav")).channels[0]).toHaveLength(0);
  });

  it("keeps the whole frames of a file that is cut short, and says so", async () => {
    const { channels, warnings } = await readWav(riff(FMT, DATA).subarray(0, -1), "a.wav");
    expect(channels).toEqual(EXPECTED.map((samples) => samples.slice(0, 2)));
    expect(warnings).toEqual([expect.stringMatching(/a.wav is cut short/)]);
  });

  it.each([
    [join(), /is empty/],
    [join("fLaC and so on"), /is FLAC, not WAV.*ffmpeg/],
    [riff(fmt(17, 1, 1, 4), DATA), /IMA ADPCM.*ffmpeg/],
    [riff(fmt(1, 0, 2, 16), DATA), /no channels/],
    [riff(fmt(3, 1, 2, 16), DATA), /16-bit float/],
    [riff(FMT), /no data chunk/],
  ])("names what it cannot read (%#)", async (bytes, message) => {
    await expect(readWav(bytes, "a.wav")).rejects.toThrow(message);
  });

  it.skipIf(!hasFfmpeg).each([6, 7])("expands every code of G.711 format %i as ffmpeg does", async (tag) => {
    const bytes = riff(
      fmt(tag, 1, 1, 8),
      chunk("data", Buffer.from(Array.from({ length: 256 }, (_, code) => code))),
    );
    expect((await readWav(bytes, "a.wav")).channels[0]).toEqual(
      floats(ffmpeg(["-i", "-", "-f", "f32le", "-"], bytes)),
    );
  });
});

describe.skipIf(!hasSharedData)("WAV files from other programs", () => {
  const path = (name) => sharedPath(`data/wav/formats/${name}`);
  const read = async (name) => (await readWav(readFileSync(path(name)), name)).channels;

  it.skipIf(!hasFfmpeg)("decode as they do in ffmpeg", async () => {
    // ffmpeg misreads big-endian files and odd widths; the next test has those.
    const names = readdirSync(path("")).filter((name) => !/adpcm|-be[-.]|RIFX|(36|45|53)bit/.test(name));
    expect(names.length).toBeGreaterThan(20);
    const compared = names.filter((name) =>
      /RF64|WE|Audacity|wavex|20bit|64bit|24bit|byteu|4bytes/.test(name),
    );
    for (const name of names) {
      const ours = interleave(await read(name));
      expect(ours.length, name).toBeGreaterThan(0);
      if (!compared.includes(name)) continue;
      const theirs = floats(ffmpeg(["-i", path(name), "-f", "f32le", "-"]));
      expect(ours.length, name).toBe(theirs.length);
      expect(
        ours.every((sample, index) => Math.abs(sample - theirs[index]) < 1e-7),
        name,
      ).toBe(true);
    }
  });

  it("decode alike in either byte order and at any width", async () => {
    for (const name of ["44100Hz-2ch-32bit-float-?", "44100Hz-?-1ch-4bytes", "8000Hz-?-3ch-5S-24bit"]) {
      const [big, little] = ["be", "le"].map((order) => `scipy_test-${name.replace("?", order)}.wav`);
      const expected = [...interleave(await read(little))].map((sample) => expect.closeTo(sample, 6));
      expect([...interleave(await read(big))]).toEqual(expected);
    }
    for (const bits of [36, 45, 53]) {
      const [ramp] = await read(`scipy_test-8000Hz-le-3ch-5S-${bits}bit.wav`);
      expect([...ramp]).toEqual([-1, -0.5, 0, 0.5, 1]);
    }
  });
});

describe("writing WAV", () => {
  it("keeps every float, however large or small", async () => {
    const sound = fc.nat(20).chain((length) =>
      fc.array(fc.float32Array({ minLength: length, maxLength: length, noNaN: true }), {
        minLength: 1,
        maxLength: 9,
      }),
    );
    const property = fc.asyncProperty(sound, async (channels) => {
      const read = await readWav(writeWav({ sampleRate: 44100, channels }), "a.wav");
      expect(read).toEqual({ sampleRate: 44100, channels, warnings: [] });
    });
    await fc.assert(property, { seed: 2 });
  });

  it.skipIf(!hasFfmpeg)("writes plain float with no channel mask, which ffmpeg reads", () => {
    const channels = [[1, 0.5], [-0.25], [-0.25], [1]].map((taps) => Float32Array.from(taps));
    const bytes = Buffer.from(writeWav({ sampleRate: 48000, channels }));
    expect([bytes.readUint16LE(20), bytes.readUint32LE(4)]).toEqual([3, bytes.length - 8]);
    expect([...floats(ffmpeg(["-i", "-", "-f", "f32le", "-"], bytes))]).toEqual([
      1, -0.25, -0.25, 1, 0.5, 0, 0, 0,
    ]);
  });

  it.each([
    [2 ** 29 - 7, "RIFF"],
    [2 ** 29 - 6, "RF64"],
    [2 ** 33, "RF64"],
  ])("describes %i stereo frames as %s", async (frames, container) => {
    const header = encodeWavHeader({ channels: 2, sampleRate: 48000, frames });
    const size = header.length + 8 * frames;
    const read = async (offset, length) =>
      Uint8Array.from({ length }, (_, index) => header[offset + index] ?? 0);
    expect(await readWavHeader({ size, read }, "a.wav")).toMatchObject({ container, frames, warnings: [] });
    const view = Buffer.from(header);
    expect(container === "RIFF" ? view.readUint32LE(4) : Number(view.readBigUint64LE(20))).toBe(size - 8);
  });
});
