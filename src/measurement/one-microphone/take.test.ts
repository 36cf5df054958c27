import { spawnSync } from "node:child_process";
import { beforeAll, describe, expect, it } from "vitest";
import { readDeskTakes, readMeasuredRoom } from "../../../test-support/desks.ts";
import { seededNoise } from "../../../test-support/random.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { compressed, inTurn, simulateTake, throughAac } from "../../../test-support/takes.ts";
import { findTakes, judgeEarTake, planSweeps, separationAtEar } from "../../measure.ts";
import { judgeTakes } from "./judge-takes.ts";
import { analyzeTake } from "./take.ts";

const RATE = 48_000;
const SHORT = { sampleRate: RATE, sweepSeconds: 0.6, responseSeconds: 0.25 };
const plan = planSweeps({ ...SHORT, drivers: 2, rig: "desktop" });
const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;

/** With no drift, which takes long to simulate. */
const takeOf = (responses, options = {}) =>
  simulateTake(plan, responses, { driftPpm: 0, delaySeconds: 0, ...options });
const judged = (recording, ear: "left" | "right" = "left") =>
  judgeEarTake(plan, { ear, recording }, "desktop");
const changed = (recording, change) => ({ ...recording, channels: [recording.channels[0].map(change)] });
const scaled = (response, gain) => response.map((value) => gain * value);

/** One arrival, and if `room` is given a tail of noise with that amplitude. */
function arrival(gain, room = 0, seed = 1) {
  const response = seededNoise(6000, seed, room * gain).map((value, frame) =>
    frame > 300 ? value * Math.exp(-frame / 1500) : 0,
  );
  response[50] = gain;
  return response;
}

/** The error of the found ratio, first over second, against the true one, by a direct Fourier sum from 0.3 to 3 kHz. */
function ratioError({ responses, sampleRate }, truth) {
  const at = (taps, rate, hertz) => {
    const [cosine, sine] = [Math.cos((2 * Math.PI * hertz) / rate), Math.sin((2 * Math.PI * hertz) / rate)];
    let [re, im] = [0, 0];
    for (let tap = taps.length - 1; tap >= 0; tap--)
      [re, im] = [taps[tap] + re * cosine + im * sine, im * cosine - re * sine];
    return [re, im];
  };
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const sums = { found: 0, wanted: 0, error: 0, turn: 0, weight: 0 };
  for (let hertz = 300; hertz < 3000; hertz += 37) {
    const [found, wanted] = [0, 1].map((one) =>
      times(at(responses[one], sampleRate, hertz) as never, at(truth[1 - one], RATE, hertz) as never),
    );
    const [re, im] = times(found as never, [wanted[0], -wanted[1]]);
    sums.found += found[0] ** 2 + found[1] ** 2;
    sums.wanted += wanted[0] ** 2 + wanted[1] ** 2;
    sums.error += (found[0] - wanted[0]) ** 2 + (found[1] - wanted[1]) ** 2;
    sums.turn += 2 * Math.PI * hertz * im;
    sums.weight += (2 * Math.PI * hertz) ** 2 * re;
  }
  return {
    levelDb: Math.abs(10 * Math.log10(sums.found / sums.wanted)),
    microseconds: Math.abs((1e6 * sums.turn) / sums.weight),
    errorDb: 10 * Math.log10(sums.error / sums.wanted),
  };
}

describe.skipIf(!hasSharedData)("a take at a desk", () => {
  let [left, right, good]: [Float32Array[], Float32Array[], ReturnType<typeof takeOf>] = [] as never;
  beforeAll(async () => {
    [left, right] = await readDeskTakes("desktop-04");
    good = takeOf(left);
  });

  it.each([
    [8000, 100],
    [96_000, -100],
  ])("keeps the paths' ratio at %i Hz and %i ppm", (sampleRate, driftPpm) => {
    const take = analyzeTake(plan, {
      ear: "left",
      recording: simulateTake(plan, left, { sampleRate, driftPpm, noiseDb: -70 }),
    });
    const { levelDb, microseconds, errorDb } = ratioError(take, left);
    expect(take.verdict.faults).toEqual([]);
    expect(take.driftPpm).toBeCloseTo(driftPpm, 0);
    expect(levelDb).toBeLessThan(0.1);
    expect(microseconds).toBeLessThan(2);
    expect(errorDb).toBeLessThan(-30);
  });

  it.skipIf(!hasFfmpeg)("keeps it through a phone's codec", () => {
    const take = analyzeTake(plan, { ear: "left", recording: throughAac(good) });
    expect(take.verdict.faults).toEqual([]);
    expect(ratioError(take, left).microseconds).toBeLessThan(5);
  });

  it.skipIf(!hasFfmpeg)("notices clipping that the codec has rounded", () => {
    const clipped = changed(takeOf(left, { peakDb: 8 }), (value) => Math.max(-1, Math.min(1, value)));
    expect(judged(throughAac(clipped)).faults?.[0]).toBe("clipping");
  });

  it("uses a phone's clearer channel, and gives the band that the microphone passed", () => {
    const channels = [
      takeOf(right, { noiseDb: -25, peakDb: -3 }),
      takeOf(left, { bandHz: [400, 2500], noiseDb: -45 }),
    ].map((take) => take.channels[0]);
    const take = analyzeTake(plan, { ear: "left", recording: { sampleRate: RATE, channels } });
    expect(ratioError(take, left).levelDb).toBeLessThan(0.1);
    // Each edge falls by 24 dB an octave, so two octaves beyond it there is only noise.
    const octavesBeyond = [400 / take.bandHz[0], take.bandHz[1] / 2500].map(Math.log2);
    expect(Math.min(...octavesBeyond)).toBeGreaterThan(0);
    expect(Math.max(...octavesBeyond)).toBeLessThan(2);
  });

  it("finds two takes among loud speech and knocks", () => {
    const speech = new Float32Array(4 * RATE).map((_, frame) => {
      const seconds = frame / RATE;
      const turns = 130 * seconds + 6 * Math.sin(5 * seconds);
      return 1.6 * ((turns % 1) - 0.5) * Math.max(0, Math.sin(11 * seconds));
    });
    const knock = seededNoise(RATE, 3, 4).map((value, frame) =>
      Math.max(-1, Math.min(1, value * Math.exp(-frame / 900))),
    );
    const first = inTurn(RATE, knock, good.channels[0], speech);
    const found = findTakes(
      plan,
      inTurn(RATE, first.channels[0], takeOf(right, { seed: 2 }).channels[0], knock),
    );
    expect(found).toHaveLength(2);
    expect([judged(first), judged(found[0]), judged(found[1], "right")].map(({ grade }) => grade)).toEqual([
      "good",
      "good",
      "good",
    ]);
  });

  it("can use a slow gain control, with a warning, and a drift of a millimetre", () => {
    expect(judged(compressed(good))).toMatchObject({ grade: "fair", faults: ["processing"] });
    const drifting = takeOf(left, { furtherMetres: (seconds) => 0.001 * Math.sin(seconds / 2) });
    expect(judged(drifting).grade).toBe("good");
  });

  const hiss = seededNoise(2 * plan.frames, 5, 0.1);
  const mono = () => Array(2).fill(left[0].map((value, frame) => value + left[1][frame]));
  it.each([
    ["earbuds", "at the left ear", /earbuds/, () => takeOf([arrival(1), scaled(left[1], 1e-3)])],
    ["earbuds", "at the right ear", /earbuds/, () => takeOf([arrival(0), arrival(1)])],
    ["bluetooth", "at 16 kHz", /Bluetooth/, () => takeOf([arrival(1), arrival(1)], { sampleRate: 16_000 })],
    [
      "processing",
      "by a fast gain control",
      /Voice Isolation.*audio enhancements/,
      () => compressed(good, { ratio: 10, attackSeconds: 0.002, releaseSeconds: 0.05, belowPeakDb: 30 }),
    ],
    [
      "processing",
      "by an echo canceller",
      /echo cancellation/,
      () => changed(good, (value, frame) => value * Math.max(0.03, 0.2 ** (frame / RATE))),
    ],
    [
      "clipping",
      "below full scale",
      /clipped/,
      () => changed(good, (value) => Math.max(-0.3, Math.min(0.3, 20 * value))),
    ],
    ["noise", "that drowns the sweeps", /too much noise/, () => changed(good, (_, frame) => hiss[frame])],
    ["noise", "of a fan", /noise/, () => takeOf(left, { noiseDb: -15 })],
    [
      "moved",
      "by 2 cm in a sweep",
      /keep still/,
      () => takeOf(left, { furtherMetres: (seconds) => 0.01 * Math.tanh(10 * (seconds - 3)) }),
    ],
    ["ears-swapped", "or speakers", /ears are swapped, or the speakers/, () => takeOf([left[1], left[0]])],
    [
      "built-in-microphone",
      "near the speakers",
      /built-in/,
      () => takeOf([arrival(1, 0.01, 1), arrival(0.9, 0.01, 2)]),
    ],
    ["polarity", "of one speaker", /polarity/, () => takeOf([left[0], scaled(left[1], -1)])],
    ["mono", "output", /mono/, () => takeOf(mono())],
    ["missing", "speaker", /Speaker 2/, () => takeOf([left[0], scaled(left[1], 0)])],
  ])("names %s %s first", (fault, _, words, make) => {
    const { grade, faults, problems } = judged(make());
    expect([grade, faults?.[0]]).toEqual(["unusable", fault]);
    expect(problems[0]).toMatch(words);
  });

  it("tells by both ears what one cannot show", () => {
    const faults = (a, b) =>
      judgeTakes(
        plan,
        [
          { ...a, ear: "left" },
          { ...b, ear: "right" },
        ],
        "desktop",
      ).map(({ fault }) => fault);
    const [atLeft, atRight, onDesk] = [
      good,
      takeOf(right),
      takeOf([arrival(1, 0.04, 1), arrival(0.8, 0.04, 2)]),
    ].map((recording) => analyzeTake(plan, { ear: "left", recording }));
    expect(faults(atLeft, atRight)).toEqual([]);
    expect(faults(atRight, atLeft)).toEqual(["ears-swapped"]);
    expect(faults(atLeft, atLeft)).toEqual(["same-ear"]);
    expect(faults(onDesk, onDesk)).toEqual(["built-in-microphone"]);
  });

  it("finds no fault in a real room where an echo is far stronger than the shaded speaker", async () => {
    const { room } = await readMeasuredRoom("rooms/home/SIDE30_day2.wav");
    const recording = takeOf(room.map((ears) => ears[1]));
    expect(judgeEarTake(plan, { ear: "right", recording }, "stereo").faults).toEqual([]);
  });

  it("gives each pair's separation, even where the input that times the rest is cancelled", () => {
    const check = planSweeps({ ...SHORT, drivers: 4 });
    const inputs = [0.1, 1, 0.5, 1].map((gain) => scaled(right[1], gain));
    const recording = simulateTake(check, inputs, { driftPpm: 0, delaySeconds: 0, noiseDb: -65 });
    const { separationDb, verdict } = separationAtEar(check, { ear: "right", recording });
    expect(verdict.grade).toBe("good");
    expect(separationDb).toEqual([20, 6.02].map((wanted) => Array(2).fill(expect.closeTo(wanted, 0))));
  });
});

it("says that nothing was heard in silence, and finds no take there", () => {
  const recording = { sampleRate: RATE, channels: [new Float32Array(plan.frames)] };
  expect(judged(recording)).toMatchObject({ grade: "unusable", faults: ["missing"] });
  expect(findTakes(plan, recording)).toEqual([]);
});
