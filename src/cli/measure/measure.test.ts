import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { compareWithPaths, echoPaths, onFrames, record } from "../../../test-support/swept-room.ts";
import { readMeasuredCup } from "../../io/cups/responses.ts";
import { readWav, writeWav } from "../../io/wav.ts";
import { measuredSeparation } from "../../measure.ts";
import { designFilters } from "../../runtime/design-filters.ts";
import { createProgram } from "../program.ts";

const RATE = 16_000;
const QUICK = ["--seconds", "0.5", "--response", "0.1", "--high", "5000"];
const HZ = [300, 700, 1500, 3000, 4500];
const folder = mkdtempSync(join(tmpdir(), "earfield measure "));
const at = (name) => join(folder, name);
const run = (...words) => createProgram().parseAsync(words, { from: "user" });
const log = vi.spyOn(console, "log").mockImplementation(() => {});
vi.spyOn(process.stderr, "write").mockImplementation(() => true);
afterAll(() => rmSync(folder, { recursive: true }));

const printed = () => JSON.parse(log.mock.lastCall?.[0]);
const channelsOf = async (name) => (await readWav(readFileSync(at(name)), name)).channels;

function save(name, content) {
  writeFileSync(
    at(name),
    content.channels ? writeWav(content) : JSON.stringify({ sampleRate: RATE, ...content }),
  );
  return at(name);
}

async function compareFile(name, paths, driftPpm = 0) {
  const [drivers, points] = [paths.length, paths[0].length];
  const { sampleRate, responses } = await readMeasuredCup(readFileSync(at(name)), name, { drivers, points });
  const rows = paths.map((_, driver) => responses.slice(driver * points, (driver + 1) * points));
  return compareWithPaths({ sampleRate, responses: rows, driftPpm }, paths, HZ);
}

describe("speakers", () => {
  const speakers = [
    { azimuth: 30, channel: 3 },
    { azimuth: -30, channel: 1 },
  ];
  const rig = save("rig.json", { speakers, listeners: [{ head: "free-field" }] });
  const paths = onFrames(
    echoPaths(
      [
        [0.003, 0.0033],
        [0.0034, 0.0031],
      ],
      4,
    ),
    RATE,
  );
  const measure = (...words) => run("measure", rig, "--sweep", at("sweep.wav"), ...words);
  let ears: Float32Array[];

  beforeAll(async () => {
    await run("sweep", rig, "-o", at("sweep.wav"), ...QUICK);
    const played = await channelsOf("sweep.wav");
    expect(played[1].some(Boolean)).toBe(false);
    ears = record({ sampleRate: RATE }, [played[2], played[0]], paths, {
      sampleRate: RATE,
      noise: 1e-4,
    }).channels;
    save("ears.wav", { sampleRate: RATE, channels: ears });
  });

  it.skipIf(spawnSync("sox", ["--version"]).error)(
    "are measured through sox's drift, rate and delay",
    async () => {
      const effects = "speed 0.99975 rate -v 22050 pad 1.2345 0.3 remix 0 2 1".split(" ");
      expect(spawnSync("sox", ["-R", at("ears.wav"), "-b", "16", at("sox.wav"), ...effects]).status).toBe(0);
      await measure(at("sox.wav"), "--channels", "3,2", "-o", at("room.sofa"), "--json");
      expect(printed().verdict.grade).toBe("good");
      expect(printed().driftPpm).toBeCloseTo(250.06, 0);
      const { errorDb, timingFrames } = await compareFile("room.sofa", paths, 250.06);
      expect(errorDb).toBeLessThan(-45);
      expect(timingFrames).toBeLessThan(0.01);
    },
  );

  it("write nothing from a recording or sweep that will not do", async () => {
    const output = ["-o", at("none.sofa")];
    const swapped = save("swapped.wav", { sampleRate: RATE, channels: ears.toReversed() });
    await expect(measure(swapped, ...output)).rejects.toThrow(/unusable\. Left and right are swapped/);
    await expect(measure(swapped, "--channels", "1", ...output)).rejects.toThrow(/one for each ear/);
    await expect(measure(swapped, "--channels", "1,5", ...output)).rejects.toThrow(/no channel 5/);
    await expect(measure(swapped, swapped, ...output)).rejects.toThrow(/share no time origin/);
    await expect(measure(swapped)).rejects.toThrow(/Add -o/);
    await expect(measure(swapped, "-o", swapped)).rejects.toThrow(/would replace/);
    await expect(measure(swapped, "--sweep", swapped, ...output)).rejects.toThrow(/not a sweep file/);
    await expect(run("measure", "desktop", swapped, "--sweep", at("sweep.wav"), ...output)).rejects.toThrow(
      /another rig/,
    );
    expect(existsSync(at("none.sofa"))).toBe(false);
  });

  it("show in a second pass the separation that direct convolution gives, ringing and all", async () => {
    await run(
      "sweep",
      rig,
      "-o",
      at("second.wav"),
      "--through-filters",
      "--seconds",
      "1.5",
      "--response",
      "0.2",
    );
    const played = await channelsOf("second.wav");
    const hear = (outputs) =>
      record({ sampleRate: RATE }, [outputs[2], outputs[0]], paths, { sampleRate: RATE });
    await run("measure", rig, save("second-ears.wav", hear(played)), "--sweep", at("second.wav"), "--json");
    const { taps } = await designFilters(JSON.parse(readFileSync(rig, "utf8")));
    const padded = taps.map((path) => Float32Array.from({ length: 4096 }, (_, tap) => path[tap] ?? 0));
    const responses = [padded.slice(0, 3), padded.slice(3)].map((outputs) => hear(outputs).channels);
    const expected = measuredSeparation({ sampleRate: RATE, responses });
    for (const band of [0, 1])
      expect(printed().bands[band].separationDb).toBeCloseTo(expected[band].separationDb, 1);
  });
});

it("gives a known leak as its separation", () => {
  const taps = (gain) => Float32Array.from({ length: 256 }, (_, tap) => (tap === 9 ? gain : 0));
  const bands = measuredSeparation({
    sampleRate: 48_000,
    responses: [
      [taps(1), taps(0.1)],
      [taps(0.005), taps(0.5)],
    ],
  });
  expect(bands.map(({ lowHz }) => lowHz)).toEqual([300, 2000, 4000]);
  for (const { separationDb } of bands) expect(separationDb).toBeCloseTo(30, 4);
});

it("measures a cup with one moved microphone and one fixed, as `headphones.measured` reads it", async () => {
  const drivers = [{ polar: 0 }, { polar: 50 }, { polar: 50, angle: 180 }];
  const rig = save("cup.json", {
    headphones: {
      drivers,
      controlPoints: [
        [0.01, 0, 0.01],
        [-0.01, 0, 0.01],
      ],
    },
  });
  await run("sweep", rig, "-o", at("cup.wav"), "--cup", "right", ...QUICK);
  const played = (await channelsOf("cup.wav")).slice(3);
  const flights = [
    [2, 3, 5],
    [1, 4, 6],
    [4, 2, 3],
  ].map((row) => row.map((frames) => frames / RATE));
  const paths = onFrames(echoPaths(flights, 5, 1), RATE);
  const take = (name, microphones, delaySeconds) =>
    save(
      name,
      record(
        { sampleRate: RATE },
        played,
        paths.map((row) => microphones.map((index) => row[index])),
        { sampleRate: RATE, delaySeconds },
      ),
    );
  const takes = [take("first.wav", [2, 0], 0), take("second.wav", [2, 1], 0.12345)];
  const options = ["--sweep", at("cup.wav"), "-o", at("cup.sofa")];
  await expect(run("measure", rig, ...takes, ...options, "--fixed-channel", "2")).rejects.toThrow(
    /heard something else/,
  );
  await run("measure", rig, ...takes, ...options, "--fixed-channel", "1");
  const { errorDb, timingFrames } = await compareFile(
    "cup.sofa",
    paths.map((row) => row.slice(0, 2)),
  );
  expect(errorDb).toBeLessThan(-40);
  expect(timingFrames).toBeLessThan(0.01);
});
