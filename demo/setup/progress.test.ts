import { expect, test } from "vitest";
import {
  fittedTo,
  isBetter,
  meanOfEars,
  missingEars,
  progressSchema,
  readyFor,
  shownStep,
  withoutTakes,
} from "./progress.ts";

const take = { file: "take", sampleRate: 48_000, channels: 1 };
const finished = progressSchema.parse({
  step: "result",
  desk: "mine",
  takes: { left: take, right: take },
  outcome: { file: "room.sofa", warnings: [] },
});

test("a newcomer starts quietly at the first step, with both ears to do", () => {
  const fresh = progressSchema.parse({});
  expect([shownStep(fresh), missingEars(fresh)]).toEqual(["speakers", ["left", "right"]]);
  expect(fresh.levelDb).toBeLessThanOrEqual(-24);
});

test("what is stored comes back whole, and a level beyond the slider's is refused", () => {
  expect(progressSchema.parse(JSON.parse(JSON.stringify(finished)))).toEqual(finished);
  expect(() => progressSchema.parse({ levelDb: 0 })).toThrow();
});

test("redoing one ear keeps the other, and drops the result", () => {
  const redone = withoutTakes(finished, ["right"]);
  expect([redone.takes, redone.outcome, shownStep(redone)]).toEqual([{ left: take }, undefined, "right"]);
  expect(shownStep(finished)).toBe("result");
});

test("takes do not outlive their speakers or the rate of their sweeps", () => {
  expect(fittedTo(finished, "mine")).toBe(finished);
  for (const changed of [fittedTo(finished, "moved"), fittedTo(finished, "mine", 44_100)])
    expect([missingEars(changed), shownStep(changed)]).toEqual([["left", "right"], "left"]);
});

test("the check is the mean of both ears", () => {
  const left = [
    [14, 10],
    [4, 8],
    [5, 6],
  ];
  const right = [
    [12, 12],
    [2, 6],
    [7, 4],
  ];
  expect(meanOfEars([left, right])).toEqual({ fresh: [13, 11], plain: [3, 7], previous: [6, 5] });
});

test("new filters must clearly beat both plain stereo and the previous filters", () => {
  const [plain, previous] = [
    [3, 7],
    [6, 5],
  ];
  expect(isBetter({ fresh: [13, 11], plain, previous })).toBe(true);
  expect(isBetter({ fresh: [6.2, 5.2], plain, previous })).toBe(false);
  expect(isBetter({ fresh: [3, 4], plain, previous: [0, 0] })).toBe(false);
});

test("a phone gets longer sweeps, unless a take with shorter ones is to stay", () => {
  const switched = progressSchema.parse({ way: "phone", takes: { left: take } });
  expect(readyFor(switched, ["right"]).sweepSeconds).toBe(switched.sweepSeconds);
  const afresh = readyFor(switched, ["left", "right"]);
  expect(afresh.sweepSeconds).toBeGreaterThan(2 * switched.sweepSeconds);
  expect(readyFor({ ...afresh, way: "browser" }, []).sweepSeconds).toBe(switched.sweepSeconds);
});
