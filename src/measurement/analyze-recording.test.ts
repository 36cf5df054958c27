import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededNoise } from "../../test-support/random.ts";
import { compareWithPaths, echoPaths, onFrames, record } from "../../test-support/swept-room.ts";
import { analyzeRecording, planSweeps, sweepSignals } from "../measure.ts";

const RATE = 16_000;
const QUICK = { sampleRate: RATE, sweepSeconds: 0.6, responseSeconds: 0.1, highHz: 5000 };
const HZ = Array.from({ length: 12 }, (_, step) => 250 * 1.3 ** step);
const FLIGHTS = [
  [0.003, 0.0033],
  [0.0034, 0.0031],
];
const plan = planSweeps({ ...QUICK, drivers: 2, rig: "stereo" });
const signals = sweepSignals(plan);
const paths = onFrames(echoPaths(FLIGHTS, 1), RATE);
const heard = (recorder = {}, played = signals) =>
  record(plan, played, paths, { sampleRate: RATE, noise: 1e-4, ...recorder });
const clean = heard();
const frameOf = (turn, seconds = 0) => Math.round((plan.sweeps[turn].startSeconds + seconds) * RATE);
const verdictAfter = (change) =>
  analyzeRecording(plan, { sampleRate: RATE, channels: clean.channels.map(change) }).verdict;

describe("responses", () => {
  it("keep their levels and relative delays under any delay, drift and recording rate", () => {
    const recorders = fc.record({
      sampleRate: fc.constantFrom(16_000, 22_050),
      driftPpm: fc.integer({ min: -900, max: 900 }),
      delaySeconds: fc.double({ min: -0.4, max: 1, noNaN: true }),
    });
    fc.assert(
      fc.property(recorders, (recorder) => {
        const measurement = analyzeRecording(plan, heard(recorder));
        const { errorDb, timingFrames } = compareWithPaths(measurement, paths, HZ);
        expect(measurement.verdict.problems).toEqual([]);
        expect(errorDb).toBeLessThan(-45);
        expect(timingFrames).toBeLessThan(0.01);
        expect(measurement.driftPpm).toBeCloseTo(recorder.driftPpm, 0);
        expect(Math.abs(measurement.latencySeconds - recorder.delaySeconds - 0.003)).toBeLessThan(0.002);
      }),
      { seed: 9, numRuns: 3 },
    );
  });

  it("are found after a long wait with a bang in it, on a recorder with an offset", () => {
    const recording = heard({ delaySeconds: 6 });
    for (const [ear, samples] of recording.channels.entries()) {
      samples.set(seededNoise(800, ear, 0.9), 3 * RATE);
      for (let frame = 0; frame < samples.length; frame++) samples[frame] += 0.02;
    }
    const measurement = analyzeRecording(plan, recording);
    expect(measurement.verdict.grade).toBe("good");
    expect(measurement.latencySeconds).toBeCloseTo(6.003, 2);
    expect(compareWithPaths(measurement, paths, HZ).errorDb).toBeLessThan(-45);
  });

  it("hold none of the drivers' harmonics", () => {
    // x + x² − x³ has 12% of second harmonic at this level, and its fundamental is (1 − 3A²/4) x.
    const distorted = signals.map((signal) => signal.map((x) => x + x * x - x ** 3));
    const gain = 1 - 0.75 * plan.amplitude ** 2;
    const linear = paths.map((row) =>
      row.map((path) => path.map((echo) => ({ ...echo, gain: gain * echo.gain }))),
    );
    const measurement = analyzeRecording(plan, heard({}, distorted));
    expect(measurement.verdict.grade).toBe("good");
    expect(compareWithPaths(measurement, linear, HZ.slice(0, 9)).errorDb).toBeLessThan(-40);
  });

  it("include the rig's trim, delay and polarity, and a tweeter's band", () => {
    const speakers = [
      { azimuth: 30, band: [1000, 20_000] },
      { azimuth: -30, trimDb: 6, delayMs: 50.03, invert: true },
      { azimuth: 0 },
    ];
    const wired = planSweeps({ ...QUICK, drivers: 3, rig: { speakers } });
    const room = onFrames(echoPaths([...FLIGHTS, [0.002, 0.0021]], 2), RATE);
    const measurement = analyzeRecording(
      wired,
      record(wired, sweepSignals(wired), room, { sampleRate: RATE }),
    );
    const expected = room.with(
      1,
      room[1].map((path) =>
        path.map(({ seconds, gain }) => ({ seconds: seconds + 0.05003, gain: -(10 ** 0.3) * gain })),
      ),
    );
    expect(measurement.verdict.problems).toEqual([]);
    // From a third of an octave below the tweeter's edge, as far as its crossover reaches.
    expect(compareWithPaths(measurement, expected, [794, 1000, 2000, 4000]).errorDb).toBeLessThan(-35);
  });

  it("stay in step over more drivers than lie between two reference sweeps", () => {
    const many = planSweeps({ ...QUICK, sweepSeconds: 0.25, responseSeconds: 0.05, drivers: 10 });
    const room = onFrames(
      echoPaths(
        many.swept.map((_, driver) => [0.002 + 0.001 * driver]),
        3,
        0,
      ),
      RATE,
    );
    const measurement = analyzeRecording(
      many,
      record(many, sweepSignals(many), room, { sampleRate: RATE, driftPpm: -300 }),
    );
    expect(measurement.verdict.problems).toEqual([]);
    expect(compareWithPaths(measurement, room, HZ).timingFrames).toBeLessThan(0.01);
  });
});

describe("the verdict", () => {
  const noisy = (amplitude) => (samples, ear) =>
    seededNoise(samples.length, ear, amplitude).map((value, frame) => value + samples[frame]);
  const without = (from, frames) => (samples) => samples.slice().copyWithin(from, from + frames);

  it.each([
    ["some noise", "fair", /above the noise/, noisy(0.02)],
    ["much noise", "unusable", /above the noise/, noisy(0.12)],
    ["only noise", "unusable", /No sweep was found/, (samples, ear) => seededNoise(samples.length, ear, 0.1)],
    ["only silence", "unusable", /No sweep was found/, (samples) => samples.map(() => 0)],
    [
      "clipping, turned down later",
      "unusable",
      /clipped/,
      (samples) => samples.map((x) => Math.max(-0.1, Math.min(0.1, x))),
    ],
    [
      "a dead microphone",
      "unusable",
      /Microphone 2 picked up no/,
      (samples, ear) => (ear ? seededNoise(samples.length, 1, 1e-4) : samples),
    ],
    [
      "a dead driver",
      "unusable",
      /Driver 2 could not be heard/,
      (samples, ear) => {
        const cut = samples.slice();
        cut.set(seededNoise(0.7 * RATE, ear, 1e-4), frameOf(2));
        return cut;
      },
    ],
    [
      "mono in both channels",
      "unusable",
      /input is mono/,
      (_, ear) => clean.channels[0].map((x) => x / (1 + ear)),
    ],
    ["swapped ears", "unusable", /swapped/, (_, ear) => clean.channels[1 - ear]],
    ["an early stop", "unusable", /stops before/, (samples) => samples.subarray(0, frameOf(3, 0.3))],
    ["a late start", "unusable", /began after/, without(0, frameOf(0, 0.3))],
    ["half a recording", "unusable", /The recording lasts/, (samples) => samples.subarray(0, frameOf(2))],
    [
      "16 frames lost between sweeps",
      "unusable",
      /timing jumped by about 1 ms/,
      without(frameOf(2, -0.05), 16),
    ],
    [
      "a gap in a sweep",
      "unusable",
      /drops out .* driver 2/,
      (samples) => samples.slice().fill(0, frameOf(2, 0.4), frameOf(2, 0.404)),
    ],
    ["a click", "fair", /click/, (samples) => samples.with(frameOf(2, 0.3), 0.4)],
  ])("on %s is %s", (_, grade, problem, change) => {
    const verdict = verdictAfter(change);
    expect(verdict.problems[0]).toMatch(problem);
    expect(verdict.grade).toBe(grade);
  });

  it("follows the noise decibel for decibel, and lets a float recording pass full scale", () => {
    const [quiet, loud] = [0.002, 0.02].map((amplitude) => verdictAfter(noisy(amplitude)).signalToNoiseDb);
    expect(quiet - loud).toBeCloseTo(20, 0);
    const over = verdictAfter((samples) => samples.map((x) => 20 * x));
    expect(over).toMatchObject({ grade: "good", isClipped: false });
    expect(over.peakDb).toBeGreaterThan(6);
  });

  it("is never reached for a recording that is malformed", () => {
    expect(() => analyzeRecording(plan, { sampleRate: RATE, channels: [] })).toThrow(/0 channels/);
    expect(() => analyzeRecording(plan, { ...clean, sampleRate: 8000 })).toThrow(/8000 Hz/);
    expect(() => verdictAfter((samples) => samples.with(5, Number.NaN))).toThrow(/NaN/);
    expect(() => verdictAfter((samples, ear) => samples.subarray(ear))).toThrow(/differ in length/);
  });
});
