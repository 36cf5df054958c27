import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { seededNoise } from "../test-support/random.ts";
import { faultInStretches, faultInWhole, largestStray } from "./support/lateness.ts";
import { match } from "./support/signal.ts";

const BLOCK = 128;
const sent = [1, 2].map((seed) => seededNoise(8 * BLOCK, seed, 0.1));

/** The blocks of `sound` that are named by number. A dash is a block of silence. */
const played = (order, sound = sent) =>
  sound.map((samples) =>
    Float32Array.from(
      [...order].flatMap((name) =>
        name === "-" ? Array(BLOCK).fill(0) : [...samples.subarray(name * BLOCK, (+name + 1) * BLOCK)],
      ),
    ),
  );

function changed(sound, frame, change, channels = [1]) {
  const copy = sound.map((samples) => samples.slice());
  for (const channel of channels) copy[channel][frame] = change(copy[channel][frame]);
  return copy;
}

for (const judge of [faultInWhole, faultInStretches]) {
  test(`${judge.name} passes a late block, and fails a wrong sample or a missing block`, () => {
    for (const order of ["01234567", "--012-34---567-"]) expect(judge(played(order), sent)).toBeUndefined();
    const paused = played("01-23");
    expect(judge(played("0-1--23"), paused)).toBeUndefined();

    const late = played("012-34567");
    const spoilt = {
      "a sample that is slightly off": changed(late, 700, (sample) => sample * 1.000001),
      "the last sample": changed(late, 9 * BLOCK - 1, (sample) => -sample),
      "a NaN": changed(late, 700, () => Number.NaN),
      "one silent frame": changed(late, 700, () => 0, [0, 1]),
      "a click in the gap": changed(late, 3.5 * BLOCK, () => 0.01),
      "a missing block": played("0124567"),
      "a repeated block": played("012-234567"),
      "blocks out of order": played("012-4-3-567"),
      "a gap on one channel": [late[0], played("01234567-")[1]],
      "swapped channels": late.toReversed(),
      "a missing channel": late.slice(0, 1),
      silence: played("--------"),
    };
    for (const [name, recording] of Object.entries(spoilt))
      expect(judge(recording, sent), name).toBeDefined();
  });
}

test("only faultInStretches lets silence stand in for a block", () => {
  for (const order of ["012-4567", "-1234567", "0123456-"]) {
    expect(faultInWhole(played(order), sent)).toBeDefined();
    expect(faultInStretches(played(order), sent)).toBeUndefined();
  }
});

test("largestStray passes fades and gaps, and finds a wrong sample or a wrong channel", () => {
  const patterns = [
    [1, 2, 0, -1],
    [0, 1, 3, 1],
  ];
  const [a, b] = played("012-4567");
  const faded = [0, 1, 2, 3].map((channel) =>
    a.map((_, at) => Math.sin(at / 99) * (a[at] * patterns[0][channel] + b[at] * patterns[1][channel])),
  );
  const wrong = changed(faded, 700, (sample) => sample + 1e-3);
  expect(largestStray(faded, patterns)).toBeLessThan(1e-7);
  expect(largestStray(wrong, patterns)).toBeGreaterThan(1e-4);
  expect(largestStray(faded.toReversed(), patterns)).toBeGreaterThan(0.01);
});

test("match finds a sound at any delay and gain, and reports a single wrong sample", () => {
  const quieter = played("--01234567-").map((samples) => samples.map((sample) => sample / 4));
  expect(match(quieter, sent).gain).toBeCloseTo(0.25, 6);
  expect(match(quieter, sent).worstDb).toBeLessThan(-120);
  const wrong = changed(quieter, 700, (sample) => sample + 2.5e-5);
  expect(match(wrong, sent).worstDb).toBeCloseTo(-60, 0);
});

test("no spec is given a second try, or sleeps for a fixed time", () => {
  const root = join(import.meta.dirname, "..");
  const specs = readdirSync(import.meta.dirname, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts") && path !== "lateness.spec.ts")
    .map((path) => join("e2e", path));
  const offenders = [...specs, "playwright.config.ts", "scripts/test.ts", "package.json", ".ci/run"].filter(
    (path) => /\b(toPass|retries|waitForTimeout)\b/.test(readFileSync(join(root, path), "utf8")),
  );
  expect(specs.length).toBeGreaterThan(20);
  expect(offenders).toEqual([]);
  expect(test.info().project.retries).toBe(0);
});
