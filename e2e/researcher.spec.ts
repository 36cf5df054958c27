// A researcher's two paths through the built command: a ring of 15 drivers, and a headphone prototype with 9.
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { readWav, writeWav } from "../src/io/wav.ts";
import { driverPosition } from "../src/rig/cup-geometry.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import { controlPointsOf } from "../src/rig/schema/headphones-schema.ts";
import { builtCommand } from "./support/browser.ts";
import { misfitDb, rayBetween, record, SPEED_OF_SOUND, sumOfRays } from "./support/laboratory.ts";
import { convolve, match, separationDb } from "./support/signal.ts";

const RING_RATE = 16_000;
/** The lowest round rate that covers the band in which a cup is solved. */
const CUP_RATE = 27_000;
const SHORT_SWEEPS = "--seconds 0.25 --response 0.05 --low 100";

const at = (name) => test.info().outputPath(name);
const save = (name, rig) => writeFileSync(at(name), JSON.stringify(rig));
const saveSound = (name, sampleRate, channels) => writeFileSync(at(name), writeWav({ sampleRate, channels }));
const loadSound = async (name) => (await readWav(readFileSync(at(name)), name)).channels;

/** Gives what it printed, and fails if it warned of anything. */
async function earfield(line, input) {
  const options = { cwd: at(""), encoding: "buffer", maxBuffer: 2 ** 26 };
  const running = promisify(execFile)(process.execPath, [builtCommand, ...line.split(" ")], options);
  running.child.stdin.end(input);
  const { stdout, stderr } = await running;
  expect(String(stderr), line).not.toMatch(/^warning:/m);
  return stdout;
}
const text = async (line) => String(await earfield(line));
const json = async (line) => JSON.parse(await text(`${line} --json`));

test("a ring of 15 drivers is described, played, measured, redesigned and exported", async ({ page }) => {
  // Wired backwards from channel 16, with uneven amplifiers, one driver inverted and one late.
  const speakers = Array.from({ length: 15 }, (_, driver) => ({
    position: [0.7 - 0.2 * Math.cos(0.4189 * driver), -0.2 * Math.sin(0.4189 * driver), 0],
    channel: 16 - driver,
    trimDb: -(driver % 3),
    invert: driver === 4,
    delayMs: driver === 7 ? 0 : 0.25,
  }));
  const rig = { name: "<i>Ring</i>", sampleRate: RING_RATE, speakers, listeners: [{ head: "free-field" }] };
  // The trims undo the hardware's faults. What the rig does not know is that the ears are 2 cm to the left.
  const earsAt = (leftMetres) =>
    [0.09, -0.09].map((side) =>
      speakers.map(({ position, channel, trimDb, invert, delayMs }) => {
        const gain = (invert ? -0.3 : 0.3) * 10 ** (-trimDb / 20);
        return rayBetween(channel - 1, position, [0, side + leftMetres, 0], gain, (0.25 - delayMs) / 1000);
      }),
    );
  const heardDb = (filters, laboratory) => {
    const [left, right] = [0, 16].map((first) =>
      record(laboratory, filters.slice(first, first + 16), RING_RATE),
    );
    const band = [300, 2000];
    return (
      (separationDb(left[0], left[1], RING_RATE, band) + separationDb(right[1], right[0], RING_RATE, band)) /
      2
    );
  };
  save("ring.json", rig);

  await test.step("design and play", async () => {
    const sound = new Float32Array(RING_RATE / 4).map((_, frame) => 0.05 * Math.sin(frame ** 2 / 8000));
    saveSound("in.wav", RING_RATE, [sound, sound.map(() => 0)]);
    writeFileSync(at("poses.csv"), "time,y\n0,0.02\n");
    const [inspection, , , streamed] = await Promise.all([
      text("inspect ring.json"),
      earfield("design ring.json -o filters.wav"),
      earfield("render ring.json in.wav -o tracked.wav --poses poses.csv"),
      earfield(
        "stream ring.json --no-udp",
        Buffer.from(Float32Array.from([...sound].flatMap((x) => [x, 0])).buffer),
      ),
    ]);
    expect(inspection).toMatch(/Speaker 5 .*channel 12, trim -1 dB, delay 0.25 ms, inverted/);

    const filters = await loadSound("filters.wav");
    expect(filters[0].every((tap) => tap === 0)).toBe(true);
    expect(heardDb(filters, earsAt(0))).toBeGreaterThan(30);

    const frames = new Float32Array(Uint8Array.from(streamed).buffer);
    const drives = Array.from({ length: 16 }, (_, channel) =>
      frames.filter((_, index) => index % 16 === channel),
    );
    const expected = filters.slice(0, 16).map((path) => convolve(sound, path));
    expect(match(drives, expected).residualDb).toBeLessThan(-100);

    const [trackedDb, untrackedDb] = [await loadSound("tracked.wav"), drives].map((played) =>
      separationDb(...record(earsAt(0.02), played, RING_RATE), RING_RATE, [300, 2000]),
    );
    expect(trackedDb).toBeGreaterThan(untrackedDb + 15);
  });

  await test.step("measure", async () => {
    await earfield(`sweep ring.json -o sweep.wav ${SHORT_SWEEPS}`);
    saveSound("ears.wav", RING_RATE, record(earsAt(0.02), await loadSound("sweep.wav"), RING_RATE, 0.3));
    const report = await text("measure ring.json ears.wav --sweep sweep.wav -o room.sofa");
    expect(report).toContain("Verdict: good (15 drivers, 2 microphones)");
    expect(report).toContain('"measured": "room.sofa"');
    save("ring.json", { ...rig, measured: "room.sofa" });
  });

  await test.step("analyse, export and thin out the measured ring", async () => {
    mkdirSync(at("fewer"));
    const [{ bands }, , placement] = await Promise.all([
      json("analyse ring.json --html report.html"),
      earfield("export ring.json --for camilladsp -o camilla"),
      json("place ring.json --choose 3 --band 300,2000 -o fewer/rig.json"),
    ]);
    const [beforeDb, afterDb] = await Promise.all(
      ["filters.wav", join("camilla", "filters.wav")].map(async (name) =>
        heardDb(await loadSound(name), earsAt(0.02)),
      ),
    );
    expect(afterDb).toBeGreaterThan(beforeDb + 15);
    expect(Math.abs(bands[0].separationDb - afterDb)).toBeLessThan(0.5);

    const fewer = JSON.parse(readFileSync(at("fewer/rig.json"), "utf8"));
    expect(fewer.measured).toBe("../room.sofa");
    expect(fewer.speakers.map(({ channel }) => channel)).toEqual(
      placement.speakers.map((index) => 16 - index),
    );

    await page.goto(pathToFileURL(at("report.html")).href);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Analysis of <i>Ring</i>");
    await expect(page.locator("#heads")).toContainText("in the measured room");
    await expect(page.locator("#separation")).toContainText(
      `With filters${bands[0].separationDb.toFixed(1)} dB`,
    );
    await expect(page.getByRole("img", { name: "Beams at 4 kHz" })).toBeVisible();
  });
});

test("filters designed from a prototype's measurement make up for its faulty drivers", async () => {
  const { headphones: cup } = parseRig("rise-9");
  const points = controlPointsOf(cup);
  // Point sources over a rigid floor. `faults` gives a driver's gain, and how many seconds late it is.
  const cupWith = (faults) =>
    points.map((point) =>
      cup.drivers.flatMap((place, driver) => {
        const [front, up, outward] = driverPosition(cup, place);
        const [gain, lateSeconds] = faults[driver] ?? [1, 0];
        return [outward, -outward].map((side) =>
          rayBetween(driver, [front, up, side], point, 0.01 * gain, lateSeconds),
        );
      }),
    );
  const prototype = cupWith({ 2: [-1, 0], 5: [0.5, 1e-4] });
  const headphones = { drivers: 9, cupRadius: 0.04, reflection: 0.2 };
  // The rig may name its measurement before there is one.
  save("cup.json", { sampleRate: CUP_RATE, headphones: { ...headphones, measured: "cup.sofa" } });

  await earfield(`sweep cup.json -o sweep.wav ${SHORT_SWEEPS}`);
  saveSound("points.wav", CUP_RATE, record(prototype, await loadSound("sweep.wav"), CUP_RATE, 0.1));
  expect(await text("measure cup.json points.wav --sweep sweep.wav -o cup.sofa")).toContain(
    "good (9 drivers, 84 microphones)",
  );

  const [analysis] = await Promise.all([
    json("analyze cup.json"),
    earfield("design cup.json --source 0,0,1 -o measured.wav"),
  ]);
  expect(analysis.playbackCup.isMeasured).toBe(true);
  expect(analysis.controlledHz).toBeGreaterThan(3000);

  // Sound from straight ahead passes along the side of the head much as a plane wave does.
  const HZ = 3000;
  const passing = points.map(([front]) => sumOfRays([{ gain: 1, seconds: -front / SPEED_OF_SOUND }], HZ));
  const filters = await loadSound("measured.wav");
  const raysOf = (samples) => Array.from(samples, (gain, frame) => ({ gain, seconds: frame / CUP_RATE }));
  const misfitIn = (laboratory) =>
    misfitDb(
      record(laboratory, filters, CUP_RATE).map((heard) => sumOfRays(raysOf(heard), HZ)),
      passing,
    );
  expect(misfitIn(prototype)).toBeLessThan(-15);
  // The filters hold those very faults, so they are wrong for a cup without them.
  expect(misfitIn(cupWith({}))).toBeGreaterThan(-8);
});
