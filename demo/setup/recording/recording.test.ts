import { expect, test } from "vitest";
import { parseRig } from "../../../src/index.ts";
import { planSweeps } from "../../../src/measure.ts";
import { changeTo, countIn, cueSignals, DONE, fromSide, STOPPED } from "./cues.ts";
import { earNamedIn, inOrderOfEars, whyUndecodable } from "./phone-files.ts";
import { postureOf } from "./posture.ts";

const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
function played(cue, ...azimuths) {
  const rig = parseRig({ speakers: azimuths.map((azimuth) => ({ azimuth })) });
  return cueSignals(cue, planSweeps({ sampleRate: 48_000, drivers: 2, levelDb: -20, rig }), rig);
}

test("a cue for the left comes from the left speaker alone, however the pair is listed and however narrow", () => {
  const heard = (...azimuths) => played(fromSide("left"), ...azimuths).map((signal) => peak(signal) > 0);
  expect(heard(30, -30)).toEqual([true, false]);
  expect(heard(-30, 30)).toEqual([false, true]);
  expect(heard(5, -5)).toEqual([true, false]);
});

test("no cue is louder than the level that was set, and each ends in silence", () => {
  for (const cue of [countIn("left", 4), changeTo("right"), fromSide("left"), DONE, STOPPED]) {
    for (const signal of played(cue, 30, -30)) {
      expect(peak(signal)).toBeLessThanOrEqual(0.1);
      expect(peak(signal.subarray(-10))).toBeLessThan(1e-6);
    }
  }
});

const poses = (at) =>
  Array.from({ length: 90 }, (_, frame) => ({
    position: [0, 0, 0],
    yaw: 0,
    pitch: 0,
    roll: 0,
    ...at(frame),
  }));

test("a take's pose is the mean, and a camera's jitter is not movement", () => {
  const posture = postureOf(poses((frame) => ({ position: [frame % 2 ? 0.03 : 0.01, 0, 0], yaw: 5 })));
  expect(posture?.pose.position[0]).toBeCloseTo(0.02);
  expect(posture).toMatchObject({ pose: { yaw: 5 }, hasMoved: false });
  expect(postureOf([])).toBeUndefined();
});

test("a lean or a turn during a take is noticed", () => {
  expect(postureOf(poses((frame) => ({ position: [0, frame / 3000, 0] })))?.hasMoved).toBe(true);
  expect(postureOf(poses((frame) => ({ yaw: frame / 9 })))?.hasMoved).toBe(true);
});

test("a phone's files go to the ears by name, or else by number", () => {
  const ordered = (...names) => inOrderOfEars(names.map((name) => ({ name }))).map(({ name }) => name);
  expect(ordered("a Right.m4a", "b left.m4a")).toEqual(["b left.m4a", "a Right.m4a"]);
  expect(ordered("Memo 10.m4a", "Memo 9.m4a")).toEqual(["Memo 9.m4a", "Memo 10.m4a"]);
  expect(ordered("Memo 2.m4a", "Memo.m4a")).toEqual(["Memo.m4a", "Memo 2.m4a"]);
});

test("only a whole word names an ear, since a phone names its memos after the street", () => {
  for (const name of ["right.m4a", "ear_RIGHT2.wav", "myRightEar.m4a", "rightear.m4a"])
    expect(earNamedIn(name)).toBe("right");
  expect(earNamedIn("Brighton Road left.m4a")).toBe("left");
  for (const name of ["Brighton Road.m4a", "Wright St 2.m4a", "Leftwich.m4a", "left and right.m4a"])
    expect(earNamedIn(name)).toBeUndefined();
});

test("Apple Lossless is named, and other files are not mistaken for it", () => {
  const why = (text) => whyUndecodable("memo.m4a", new TextEncoder().encode(text)).what;
  expect(why("\0\0\0\x1cftypM4A stsd alac")).toContain("ALAC");
  expect(why("\0\0\0\x1cftypM4A stsd mp4a")).not.toContain("ALAC");
  expect(why("A palace")).not.toContain("ALAC");
});
