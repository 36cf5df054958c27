import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Ajv from "ajv";
import { designFilters, parseRigText } from "earfield";
import { createMidiTracker, createReplayTracker } from "earfield/tracking";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { decodeRig, splitFragment } from "../demo/rig/saving/link-format.ts";
import { MappingDecoder } from "../src/tracking/protocols/midi-mapping.ts";
import { browserWith } from "./support/browser.ts";
import { earfield } from "./support/build.ts";
import { differenceDb, fingerprintOf } from "./support/fingerprint.ts";
import { PROJECT_ROOT, RELEASES } from "./support/recorded.ts";
import { shapeOf } from "./support/shapes.ts";
import { addSounds, readSound } from "./support/sounds.ts";

const SAME_DB = -100;

/** A measured rig that states no window gets today's defaults. The manual gives this setting for the released ones. */
const asReleased = (rig) => (rig.measured ? { ...rig, design: { windowCycles: 16, ...rig.design } } : rig);

function expectSame(channels, released) {
  const today = fingerprintOf(channels);
  expect([today.channels, today.frames]).toEqual([released.channels, released.frames]);
  expect(differenceDb(released, today)).toBeLessThan(SAME_DB);
}

it("measures a small difference from two fingerprints", () => {
  const tone = Float32Array.from({ length: 4096 }, (_, frame) => Math.sin(frame));
  const norm = Math.hypot(...tone);
  for (const changed of [tone.with(7, tone[7] + 1e-5 * norm), tone.map((sample) => sample * (1 + 1e-5))]) {
    const foundDb = differenceDb(fingerprintOf([tone]), fingerprintOf([changed]));
    expect(Math.abs(foundDb + 100)).toBeLessThan(3);
  }
});

describe.each(RELEASES)("what release $version stored", ({ folder, read }) => {
  // A copy, since commands write beside their inputs and the cache marks what it reads.
  const copy = mkdtempSync(join(tmpdir(), "earfield-release-"));
  const bytesOf = (name) => readFileSync(join(copy, name));
  const run = (line) => earfield(PROJECT_ROOT, copy, ...line.split(" "));
  const rigs = read("rigs");

  beforeAll(async () => {
    cpSync(join(folder, "stored"), copy, { recursive: true });
    vi.stubEnv("EARFIELD_CACHE_DIR", join(copy, "cache"));
    await addSounds(copy);
  });
  afterAll(() => {
    vi.unstubAllEnvs();
    vi.unstubAllGlobals();
    rmSync(copy, { recursive: true });
  });

  it.each(Object.entries(rigs))("%s means the same, and gives the same filters", async (name, released) => {
    const rig = parseRigText(bytesOf(name));
    expect(rig).toMatchObject(released.rig);
    const onProgress = vi.fn();
    const filters = await designFilters(asReleased(rig), {
      readFile: async (path) => bytesOf(path),
      onProgress,
    });
    expect(filters).toMatchObject(released.filters);
    expectSame(filters.taps, released.fingerprint);
    expect(onProgress, "a cup was solved again, although its tables are cached").not.toHaveBeenCalled();
  });

  it("a measured rig opens as it was stored, with longer filters", async () => {
    const filters = await designFilters(parseRigText(bytesOf("room.rig.json")), {
      readFile: async (path) => bytesOf(path),
    });
    expect(filters).toMatchObject({ inputs: 2, outputs: 2, warnings: [] });
    expect(filters.taps[0].length).toBeGreaterThan(rigs["room.rig.json"].fingerprint.frames);
    expect(filters.taps.every((taps) => taps.every(Number.isFinite) && taps.some(Boolean))).toBe(true);
  });

  it("rigs pass today's rig.schema.json", () => {
    const schema = JSON.parse(readFileSync(join(PROJECT_ROOT, "rig.schema.json"), "utf8"));
    const validate = new Ajv({ strict: false }).compile(schema);
    for (const name of Object.keys(rigs)) {
      validate(JSON.parse(bytesOf(name)));
      expect(validate.errors, name).toBeNull();
    }
  });

  it("a link opens the rig that it was made from", async () => {
    const { view, code } = splitFragment(String(bytesOf("saved-tuned.link.txt")).trim().slice(1));
    expect(view).toBe("analysis");
    expect(await decodeRig(code)).toMatchObject(rigs["saved-tuned.rig.json"].rig);
  });

  it("the app finds the rigs and measurements that were kept", async () => {
    const globals = browserWith(JSON.parse(bytesOf("local-storage.json")));
    for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
    vi.resetModules();
    const { keptRigs } = await import("../demo/rig/saving/kept-rigs.ts");
    const { kept } = await import("../demo/measure/kept.ts");
    const rig = { ...rigs["saved-tuned.rig.json"].rig, name: "Kept" };
    expect(keptRigs.value).toMatchObject([{ name: "Kept", rig }]);
    expect(kept.value).toMatchObject([{ rig: rigs["room.rig.json"].rig }]);
  });

  it("a pose file passes through each of its rows", async () => {
    vi.useFakeTimers({
      toFake: ["setInterval", "clearInterval", "setTimeout", "clearTimeout", "performance"],
    });
    const [startMs, seen] = [performance.now(), new Map()];
    try {
      const tracker = createReplayTracker(bytesOf("poses.csv"));
      tracker.subscribe(({ pose, timeMs }) => seen.set(Math.round(timeMs - startMs), pose));
      await vi.advanceTimersByTimeAsync(200);
      tracker.stop();
    } finally {
      vi.useRealTimers();
    }
    const rowAt = (ms) => [...seen.get(ms).position, seen.get(ms).yaw, seen.get(ms).pitch, seen.get(ms).roll];
    const near = (...values) => values.map((value) => expect.closeTo(value, 6));
    expect(rowAt(50)).toEqual(near(0.01, 0.02, 0, 5, 0, 0));
    expect(rowAt(100)).toEqual(near(0.01, 0.04, -0.01, 10, 3, -2));
  });

  it("a MIDI mapping moves the same axes as far", () => {
    const mapping = JSON.parse(bytesOf("midi-mapping.json"));
    const tracker = createMidiTracker({ mapping });
    tracker.stop();
    expect(tracker.mapping).toMatchObject(mapping);
    const decoder = new MappingDecoder(tracker.mapping);
    // Each control goes to three quarters of its travel, which is a quarter of its range.
    const messages = [
      [0xb0, 16, 96],
      [0xb0, 48, 0],
      [0xe1, 0, 96],
      [0xb0, 49, 0],
      [0xb0, 17, 96],
      [0xb2, 7, 96],
    ];
    const { pose } = messages.map((bytes) => decoder.decode(bytes)).at(-1);
    expect(pose).toEqual({ position: [0, 0.25, 0], yaw: 45, pitch: 22.5, roll: 15 });
  });

  it.concurrent.each(Object.entries(read("sounds")))("%s gives the same sound", async (line, released) => {
    const output = `${line.replaceAll(" ", "-")}.wav`;
    await run(`${line} ${output}`);
    expectSame((await readSound(copy, output)).channels, released);
  });

  it.concurrent.each(Object.entries(read("printed")))("%s prints every key", async (line, released) => {
    const today = shapeOf(JSON.parse(await run(line)));
    for (const [path, types] of Object.entries(released)) {
      // There may be less to warn of than there was.
      if (/\.(warnings|advice|problems)\[\]$/.test(path) && !today[path]) continue;
      expect(today[path], path).toBeDefined();
      expect(types, path).toEqual(expect.arrayContaining(today[path]));
    }
  });

  it("a sweep file still measures the responses of the stored SOFA file", async () => {
    await run("measure no-head.rig.json ears.wav --sweep sweep.wav -o today.sofa");
    const { rig, fingerprint } = rigs["room.rig.json"];
    expectSame(
      (await designFilters(asReleased(rig), { readFile: async () => bytesOf("today.sofa") })).taps,
      fingerprint,
    );
  });
});
