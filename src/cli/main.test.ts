import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { seededNoise } from "../../test-support/random.ts";
import { points, sofaFixture } from "../../test-support/sofa-fixture.ts";
import { encodeWavHeader } from "../io/wav/wav-encode.ts";
import { readWav, writeWav } from "../io/wav.ts";
import { BLOCK_FRAMES } from "../node/files/process-wav.ts";
import { createProgram } from "./program.ts";

let folder = "";
const at = (name) => join(folder, name);
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "earfield ü "));
});
afterEach(() => rmSync(folder, { recursive: true }));

function save(name, contents) {
  writeFileSync(at(name), contents);
  return at(name);
}
const saveWav = (name, channels, sampleRate = 48000) => save(name, writeWav({ sampleRate, channels }));
const loadWav = (name) => readWav(readFileSync(at(name)), name);
const noise = (channels, frames, level = 0.05) =>
  Array.from({ length: channels }, (_, seed) => seededNoise(frames, seed + frames, level));

const start = (...args) =>
  spawn(process.execPath, ["--import", "tsx", join(import.meta.dirname, "main.ts"), ...args]);

async function runProcess(...args) {
  const child = start(...args);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "exit"),
  ]);
  return { stdout, stderr, code };
}

/** The same program without the cost of starting Node. */
async function run(...args) {
  const printed = { stdout: "", stderr: "" };
  const spies = Object.keys(printed).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((part) => {
      printed[stream] += part;
      return true;
    }),
  );
  try {
    await createProgram().parseAsync(args, { from: "user" });
    return printed;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** How far `outputs` lie from direct convolution delayed by `delay`, in dB relative to its energy. */
function errorDb(outputs, inputs, taps, delay = 0) {
  let error = 0;
  let energy = 0;
  for (const [output, actual] of outputs.entries()) {
    const expected = new Float64Array(delay + inputs[0].length + taps[0].length - 1);
    for (const [input, samples] of inputs.entries()) {
      const path = taps[input * outputs.length + output];
      for (let frame = 0; frame < samples.length; frame++) {
        for (let tap = 0; tap < path.length; tap++)
          expected[delay + frame + tap] += samples[frame] * path[tap];
      }
    }
    expect(actual.length).toBe(expected.length);
    for (const [frame, value] of expected.entries()) {
      error += (actual[frame] - value) ** 2;
      energy += value ** 2;
    }
  }
  return 10 * Math.log10(error / energy);
}

describe("convolve", () => {
  it("equals direct convolution across blocks, with no limiter, at any rate", async () => {
    const [taps, inputs] = [noise(6, 300, 1), noise(2, 2 * BLOCK_FRAMES - 100, 1)];
    const result = await runProcess(
      "convolve",
      saveWav("f.wav", taps, 8000),
      saveWav("in.wav", inputs, 8000),
      at("out.wav"),
    );
    expect(result).toMatchObject({ code: 0, stdout: "" });
    const { channels, sampleRate } = await loadWav("out.wav");
    expect([channels.length, sampleRate]).toEqual([3, 8000]);
    expect(errorDb(channels, inputs, taps)).toBeLessThan(-110);
  });

  it.each([2, 3])("keeps %i channels apart when asked, and says how it read the file", async (count) => {
    const [taps, inputs] = [noise(count, 40, 1), noise(count, BLOCK_FRAMES + 9, 1)];
    const [each, one, input] = [
      saveWav("f.wav", taps),
      saveWav("one.wav", [taps[0]]),
      saveWav("in.wav", inputs),
    ];
    const diagonal = (responseOf) =>
      inputs.flatMap((_, from) =>
        inputs.map((_, to) => (from === to ? responseOf(to) : new Float32Array(40))),
      );
    for (const [words, note, outputs, matrix] of [
      [[each], /^note: .*1 output, so the result is mono.*--per-channel/, 1, taps],
      [[each, "--per-channel"], /^note: .*a response for each/, count, diagonal((to) => taps[to])],
      [[one], /^note: .*one response, which filters each/, count, diagonal(() => taps[0])],
    ]) {
      expect((await run("convolve", ...words, input, at("out.wav"))).stderr).toMatch(note);
      const { channels } = await loadWav("out.wav");
      expect(channels).toHaveLength(outputs);
      expect(errorDb(channels, inputs, matrix)).toBeLessThan(-110);
    }
    const matrix = saveWav("matrix.wav", noise(2 * count, 9));
    await expect(run("convolve", "--per-channel", matrix, input, at("out.wav"))).rejects.toThrow(
      "Leave it out",
    );
  });

  it("can write onto its input, through a link", async () => {
    const [taps, inputs] = [noise(1, 20), noise(1, 3 * BLOCK_FRAMES)];
    symlinkSync(saveWav("in.wav", inputs), at("link.wav"));
    await run("convolve", saveWav("f.wav", taps), at("in.wav"), at("link.wav"));
    expect(errorDb((await loadWav("in.wav")).channels, inputs, taps)).toBeLessThan(-110);
    expect(lstatSync(at("link.wav")).isSymbolicLink()).toBe(true);
  });

  it("takes NaN as silence, and says so", async () => {
    const input = saveWav("in.wav", [Float32Array.of(Number.NaN, 0.5)]);
    const { stderr } = await run("convolve", saveWav("f.wav", [Float32Array.of(1)]), input, at("out.wav"));
    expect(stderr).toMatch(/warning: .* 1 NaN/);
    expect([...(await loadWav("out.wav")).channels[0]]).toEqual([
      expect.closeTo(0, 6),
      expect.closeTo(0.5, 6),
    ]);
  });

  it("leaves the old output, and nothing else, after Ctrl-C", async () => {
    const frames = 2 ** 27;
    const header = encodeWavHeader({ channels: 1, sampleRate: 48000, frames });
    truncateSync(save("in.wav", header), header.length + 4 * frames);
    const child = start("convolve", saveWav("f.wav", noise(1, 10)), at("in.wav"), save("out.wav", "old"));
    await vi.waitFor(() => expect(readdirSync(folder)).toHaveLength(4), { timeout: 50_000, interval: 5 });
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(folder).sort()).toEqual(["f.wav", "in.wav", "out.wav"]);
    expect(readFileSync(at("out.wav"), "utf8")).toBe("old");
  });
});

describe("design and render", () => {
  it("render is the designed filters at the input's rate, after the limiter's look-ahead", async () => {
    const inputs = noise(2, 3000);
    await run("design", "desktop", "-o", at("f.wav"), "--sample-rate", "44100");
    await run("render", "desktop", saveWav("in.wav", inputs, 44100), at("out.wav"));
    const [filters, output] = [await loadWav("f.wav"), await loadWav("out.wav")];
    expect([filters.channels.length, filters.sampleRate, output.sampleRate]).toEqual([4, 44100, 44100]);
    const delay = output.channels[0].length - (3000 + filters.channels[0].length - 1);
    expect(errorDb(output.channels, inputs, filters.channels, delay)).toBeLessThan(-100);
  });

  it("feeds mono to both ears", async () => {
    const [mono] = noise(1, 500);
    await run("render", "stereo", saveWav("mono.wav", [mono]), at("a.wav"));
    await run("render", "stereo", saveWav("both.wav", [mono, mono]), at("b.wav"));
    expect(readFileSync(at("a.wav")).equals(readFileSync(at("b.wav")))).toBe(true);
  });

  it("finds a head beside a UTF-16 rig file, and passes on its warnings", async () => {
    mkdirSync(at("ears"));
    const clockwise = points(
      "spherical",
      [0, -90, 180, 90].map((azimuth) => [azimuth, 0, 2]),
    );
    save("ears/me.sofa", await sofaFixture({ SourcePosition: clockwise }));
    const rig = `\ufeff{ // mine
      "speakers": [{ "azimuth": 90, "distance": 2 }, { "azimuth": -90, "distance": 2 }],
      "listeners": [{ "head": "ears/me.sofa" }], }`;
    const { stderr } = await run("design", save("rig.json", Buffer.from(rig, "utf16le")), "-o", at("f.wav"));
    expect(stderr).toMatch(/^warning: .*"mirror": true/);
    expect((await loadWav("f.wav")).channels).toHaveLength(4);
    await expect(run("design", at("rig.json"), "-o", at("ears/me.sofa"))).rejects.toThrow(/would replace/);
  });
});

it("response gives e^(−jkr)/r in a free field", async () => {
  const rig = {
    speakers: [{ position: [1, 0.5, 0] }, { position: [2, -1, 0] }],
    listeners: [{ head: "free-field" }],
  };
  const { stdout } = await run(
    "response",
    save("rig.json", JSON.stringify(rig)),
    "--frequencies",
    "500,1000",
  );
  const { frequencies, plant } = JSON.parse(stdout);
  const r = Math.hypot(2, 1.09);
  const kr = ((2 * Math.PI * 1000) / 343) * r;
  expect(frequencies).toEqual([500, 1000]);
  expect(plant[1][0][1]).toEqual([expect.closeTo(Math.cos(kr) / r, 6), expect.closeTo(-Math.sin(kr) / r, 6)]);
});

it("inspect goes by content, and says what looks wrong", async () => {
  const wav = await run(
    "inspect",
    saveWav("a.sofa", [Float32Array.of(0.5), Float32Array.of(0), Float32Array.of(2)]),
  );
  expect(wav.stdout).toMatch(/32-bit float.*-6, -∞, 6 dBFS.*Channel 2: silent.*Channel 3: above full scale/s);
  const sofa = await run("inspect", save("b.wav", await sofaFixture({}, { License: "\x1b[2Jfree" })));
  expect(sofa.stdout).toMatch(/SimpleFreeFieldHRIR.*48000 Hz.*Only one elevation/s);
  expect(sofa.stdout).not.toContain("\x1b");
  const rig = await run(
    "inspect",
    save("c", '{ "speakers": [{ "position": [1, 1, 0] }, { "position": [1, -1, 0] }] }'),
  );
  expect(rig.stdout).toMatch(/Speaker 2 +azimuth -45°.*Nothing looks wrong/s);
});

describe("bad input", () => {
  const stereo = () => saveWav("in.wav", noise(2, 10));
  it.each([
    [/--sample-rate 48000/, () => ["convolve", saveWav("f.wav", noise(4, 9), 44100), stereo()]],
    [/inputs × outputs/, () => ["convolve", saveWav("f.wav", noise(3, 9)), stereo()]],
    [/NaN or infinite taps/, () => ["convolve", saveWav("f.wav", noise(2, 9, Number.NaN)), stereo()]],
    [/What are the 3 channels.*--source/, () => ["render", "desktop", saveWav("in.wav", noise(3, 9))]],
    [/8000 Hz.*Resample/, () => ["render", "desktop", saveWav("in.wav", noise(2, 9), 8000)]],
    [/no samples/, () => ["render", "desktop", saveWav("in.wav", noise(2, 0))]],
    [/it is a folder/, () => ["render", "desktop", folder]],
    [/presets are: desktop/, () => ["design", "desktp", "-o"]],
    [/WAV file, not a rig/, () => ["design", stereo(), "-o"]],
    [/rig.json: .*speakers/s, () => ["design", save("rig.json", '{ "speekers": [] }'), "-o"]],
  ])("is refused with %s, and nothing is written", async (message, args) => {
    await expect(run(...args(), at("out.wav"))).rejects.toThrow(message);
    expect(existsSync(at("out.wav"))).toBe(false);
  });

  it("names the output that cannot be written", async () => {
    await expect(run("design", "dipole", "-o", at("no/f.wav"))).rejects.toThrow(
      /f.wav: its folder does not exist/,
    );
    await expect(run("design", "dipole", "-o", folder)).rejects.toThrow(/it is a folder/);
  });

  it("gets one line on stderr and a failing exit code", async () => {
    const stderr = `error: Cannot read ${at("none.wav")}: there is no such file or folder. Check the path.\n`;
    expect(await runProcess("inspect", at("none.wav"))).toEqual({ code: 1, stdout: "", stderr });
  });
});
