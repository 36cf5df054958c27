import { spawnSync } from "node:child_process";
import fs, {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { loopThroughPipeWire } from "../../test-support/pipewire.ts";
import { AWKWARD_PREFIX, lacksPosix } from "../../test-support/posix.ts";
import { seededNoise } from "../../test-support/random.ts";
import { asWavFiles, imageRoom } from "../../test-support/rooms.ts";
import { CENTRED_POSE } from "../geometry/pose.ts";
import { builderFiles } from "../io/cups/builder-files.ts";
import { readWav, writeWav } from "../io/wav.ts";
import { loadKemar } from "../load/bundled-heads.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { createProgram } from "./program.ts";

const folder = mkdtempSync(join(tmpdir(), AWKWARD_PREFIX));
/** BruteFIR keeps its defaults here. */
const home = mkdtempSync(join(tmpdir(), "earfield-home-"));
const at = (...names) => join(folder, ...names);
const run = (...words) => createProgram().parseAsync(words, { from: "user" });
const lacks = (program) => Boolean(spawnSync(program, ["-h"], { input: "" }).error);
const channelsOf = async (path) => (await readWav(readFileSync(path), "out.wav")).channels;
vi.spyOn(console, "log").mockImplementation(() => {});
vi.spyOn(console, "error").mockImplementation(() => {});
afterAll(() => {
  for (const path of [folder, home]) rmSync(path, { recursive: true });
});

function execute(program, args, input?) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    input,
    env: { ...process.env, HOME: home },
    timeout: 30_000,
  });
  expect(status, String(stderr)).toBe(0);
  return stdout;
}

function errorOverDb(frames, expected, actual) {
  expect(actual).toHaveLength(expected.length);
  let [error, energy] = [0, 0];
  for (const [output, samples] of expected.entries()) {
    for (let frame = 0; frame < frames; frame++) {
      error += (samples[frame] - actual[output][frame]) ** 2;
      energy += samples[frame] ** 2;
    }
  }
  return 10 * Math.log10(error / energy);
}

function deinterleaveTo(frames, samples) {
  const outputs = samples.length / frames;
  return Array.from({ length: outputs }, (_, output) =>
    samples.filter((_, index) => index % outputs === output),
  );
}

/** An uneven pair with 3 outputs, so that a transposed or relabelled matrix shows. */
writeFileSync(
  at("uneven.json"),
  JSON.stringify({
    speakers: [
      { azimuth: 40, channel: 3 },
      { azimuth: -15, channel: 1 },
    ],
  }),
);

/** 17 outputs are no speaker layout to ffmpeg, and more than one of PipeWire's copy nodes can feed. */
const wideSpeakers = [17, 1, 6].map((channel, index) => ({ azimuth: 40 - 35 * index, channel }));
writeFileSync(at("wide.json"), JSON.stringify({ speakers: wideSpeakers }));

/** A measured desk has the longest filters of any default. */
const deskPlaces = parseRig("desktop").speakers.map(({ position }) => position);
const kemar = await loadKemar();
const desk = asWavFiles(imageRoom(kemar, deskPlaces, CENTRED_POSE, 6), kemar.sampleRate);
for (const name of desk.measured) writeFileSync(at(name), await desk.readFile(name));
writeFileSync(
  at("desk.json"),
  JSON.stringify({ speakers: deskPlaces.map((position) => ({ position })), measured: desk.measured }),
);

describe.each([
  [at("wide.json"), 2, 4096],
  ["two-listeners", 4, 4096],
  [at("desk.json"), 2, 16_384],
])("an export of rig %#", (rig, inputs, frames) => {
  const errorDb = (expected, actual) => errorOverDb(frames, expected, actual);
  const deinterleave = (samples) => deinterleaveTo(frames, samples);
  // It ends in silence, since the programs differ in what they do with a tail after the input ends.
  const signal = Array.from({ length: inputs }, (_, seed) =>
    seededNoise(frames, seed, 0.1).fill(0, frames / 2),
  );

  const interleaved = Float32Array.from(
    { length: frames * inputs },
    (_, index) => signal[index % inputs][Math.floor(index / inputs)],
  );
  let expected: Float32Array[];
  beforeAll(async () => {
    writeFileSync(at("in.wav"), writeWav({ sampleRate: 48_000, channels: signal }));
    await run("design", rig, "-o", at("f.wav"));
    await run("convolve", at("f.wav"), at("in.wav"), at("expected.wav"));
    expected = await channelsOf(at("expected.wav"));
  });

  async function expectSameAsConvolve(name, play) {
    await run("export", rig, "--for", name, "-o", at(name));
    rmSync(at("out.wav"), { force: true });
    expect(errorDb(expected, await play())).toBeLessThan(-80);
  }

  it.skipIf(lacksPosix || lacks("ffmpeg"))("plays in ffmpeg as `convolve` does", () =>
    expectSameAsConvolve("ffmpeg", () => {
      execute("sh", [at("ffmpeg", "convolve.sh"), at("in.wav"), at("out.wav")]);
      return channelsOf(at("out.wav"));
    }),
  );

  it.skipIf(lacks("fconvolver"))("plays in jconvolver's file player as `convolve` does", () =>
    expectSameAsConvolve("jconvolver", () => {
      execute("fconvolver", [at("jconvolver", "jconvolver.conf"), at("in.wav"), at("out.wav")]);
      return channelsOf(at("out.wav"));
    }),
  );

  it.skipIf(lacks("brutefir"))("plays in BruteFIR as `convolve` does", () =>
    expectSameAsConvolve("brutefir", () => {
      writeFileSync(at("in.raw"), interleaved);
      execute("sh", [
        "-c",
        'cd "$0" && brutefir -quiet brutefir.conf <"$1" >"$2"',
        at("brutefir"),
        at("in.raw"),
        at("out.raw"),
      ]);
      return deinterleave(new Float32Array(Uint8Array.from(readFileSync(at("out.raw"))).buffer));
    }),
  );

  it.skipIf(lacks("pw-cat"))("plays in PipeWire as `convolve` does", async () => {
    await run("export", rig, "--for", "pipewire", "-o", at("pipewire"));
    // The signal goes round and round, so each tail falls on the next beginning.
    const looped = expected.map((samples) => {
      const period = new Float32Array(frames);
      for (const [frame, sample] of samples.entries()) period[frame % frames] += sample;
      return period;
    });
    const recorded = await loopThroughPipeWire({
      configuration: at("pipewire", "earfield.conf"),
      period: interleaved,
      inputs,
      outputs: expected.length,
      isSettled: (samples) => errorDb(looped, deinterleave(samples)) < -80,
    });
    expect(errorDb(looped, deinterleave(recorded))).toBeLessThan(-80);
  });
});

it("states the filters' delay", async () => {
  await run("export", "desktop", "--for", "wav", "-o", at("plain"));
  expect(console.error).toHaveBeenCalledWith(expect.stringContaining("delay the sound by 4 ms"));
});

it("wires every path for the convolvers that are not run here", async () => {
  for (const name of ["CamillaDSP", "Equalizer APO"])
    await run("export", at("uneven.json"), "--for", name, "-o", at("all"));
  const text = (name) => readFileSync(at("all", name), "utf8");
  expect(text("earfield.txt")).toContain("Copy: P0=1 P1=1 P2=1 P3=2 P4=2 P5=2\n");
  expect(text("earfield.txt")).toContain("Copy: 1=P0+P3 2=P1+P4 3=P2+P5\n");
  expect(text("camilladsp.yml")).toContain("{dest: 2, sources: [{channel: 2}, {channel: 5}]}");
  expect(text("earfield.txt")).toMatch(/^If: sampleRate == 48000\nIf: outputChannelCount >= 3\n/);
  expect(text("camilladsp.yml")).toContain(JSON.stringify(at("all", "filters.wav")));
  await expect(run("export", "quad", "--for", "easyeffects", "-o", at("all"))).rejects.toThrow(/stereo only/);
  await expect(run("export", "quad", "--for", "pipewir", "-o", at("all"))).rejects.toThrow(
    /Did you mean "pipewire"/,
  );
});

describe("an export over an older one", () => {
  const contents = () =>
    readdirSync(at("old")).map((name) => [name, readFileSync(at("old", name), "base64")]);
  const exportFor = (rig) => run("export", rig, "--for", "brutefir", "-o", at("old"));
  beforeAll(() => exportFor("dipole"));

  it.each([
    ["writing", "writeFileSync"],
    ["renaming", "renameSync"],
  ])("changes nothing if the disk fills while it is %s", async (_, name: "renameSync") => {
    const before = contents();
    const real = fs[name];
    const call = vi.spyOn(fs, name);
    syncBuiltinESMExports();
    onTestFinished(() => {
      call.mockRestore();
      syncBuiltinESMExports();
    });
    for (let count = 0; count < 3; count++) call.mockImplementationOnce(real);
    call.mockImplementationOnce(() => {
      throw Object.assign(new Error("full"), { code: "ENOSPC", syscall: "write", errno: -28 });
    });
    await expect(exportFor(at("uneven.json"))).rejects.toThrow(/Cannot write .*disk/);
    expect(contents()).toEqual(before);
  });

  it("changes nothing if a folder is in the way, and writes through a link", async () => {
    const before = contents();
    mkdirSync(at("old", "path5.raw"));
    await expect(exportFor(at("uneven.json"))).rejects.toThrow(/path5.raw: it is not a file/);
    rmSync(at("old", "path5.raw"), { recursive: true });
    expect(contents()).toEqual(before);

    renameSync(at("old", "brutefir.conf"), at("linked.conf"));
    symlinkSync(at("linked.conf"), at("old", "brutefir.conf"));
    await exportFor(at("uneven.json"));
    expect(readFileSync(at("linked.conf"), "utf8")).toContain("path5.raw");
    expect(readdirSync(at("old"))).toHaveLength(7);
  });
});

it("writes a cup's files for a builder, and none for a rig that has no cup", async () => {
  await run("export", "rise-9", "--for", "builder", "--wall", "0.002", at("cups"));
  expect(readdirSync(at("cups")).sort()).toEqual(["channels.csv", "left-cup.stl", "right-cup.stl"]);
  const expected = builderFiles("rise-9", { wallMetres: 0.002 });
  expect(readFileSync(at("cups", "channels.csv"), "utf8")).toBe(expected["channels.csv"]);
  expect(readFileSync(at("cups", "left-cup.stl")).equals(expected["left-cup.stl"])).toBe(true);
  await expect(run("export", "desktop", "--for", "builder", at("no-cups"))).rejects.toThrow(/no cup/);
  await expect(run("export", "rise-9", "--for", "wav", "--wall", "1", at("no-cups"))).rejects.toThrow(
    /--wall/,
  );
  expect(readdirSync(folder)).not.toContain("no-cups");
});
