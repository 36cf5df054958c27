import fc from "fast-check";
import { expect, test } from "vitest";
import { scoreLocalisation, toInterauralPolar } from "./localisation.ts";

const at = (azimuth, elevation = 0) => ({ azimuth, elevation });
const score = (...pairs) => scoreLocalisation(pairs.map(([target, response]) => ({ target, response })));

test.each([
  [30, 0, 30, 0],
  [-150, 0, -30, 180],
  [180, -30, 0, 210],
  [0, -30, 0, -30],
  [90, 60, 30, 90],
  [45, 45, 30, 54.7356],
])("azimuth %d and elevation %d are lateral %d and polar %d", (azimuth, elevation, lateral, polar) => {
  expect(toInterauralPolar(at(azimuth, elevation))).toEqual({
    lateral: expect.closeTo(lateral, 3),
    polar: expect.closeTo(polar, 3),
  });
});

test("five answers give the scores worked by hand", () => {
  const scores = score(
    [at(0), at(0, 30)], // polar error 30
    [at(180, 10), at(180, -30)], // polar error 40
    [at(20), at(170)], // lateral error 10, front for back
    [at(50), at(30)], // lateral error 20; the response is just central, and the target is not
    [at(10), at(130)], // lateral error 40; too far to the side to count as a confusion
  );
  expect(scores).toEqual({
    answers: 5,
    centralAnswers: 4,
    quadrantErrorPercent: 25,
    localPolarErrorDeg: expect.closeTo(Math.sqrt(2500 / 3), 9),
    lateralErrorDeg: expect.closeTo(Math.sqrt(2100 / 5), 9),
  });
});

test("the polar error takes the short way under the listener", () => {
  expect(score([at(0, -70), at(180, -80)]).localPolarErrorDeg).toBeCloseTo(30, 9);
});

test("a polar error of exactly 90° is neither a confusion nor local", () => {
  expect(score([at(0, 30), at(180, 60)])).toMatchObject({
    quadrantErrorPercent: 0,
    localPolarErrorDeg: null,
  });
});

test("a score with no answers behind it is null, and a bad direction is refused", () => {
  expect(score().lateralErrorDeg).toBeNull();
  expect(score([at(0), at(90)])).toMatchObject({ quadrantErrorPercent: null, lateralErrorDeg: 90 });
  expect(() => score([at(Number.NaN), at(0)])).toThrow(/not a direction/);
  expect(() => score([at(0), at(0, 91)])).toThrow(/not a direction/);
});

test("mirroring front and back makes every answer a confusion, with no lateral error", () => {
  const front = fc.tuple(fc.integer({ min: -30, max: 30 }), fc.integer({ min: -35, max: 35 }));
  fc.assert(
    fc.property(fc.array(front, { minLength: 1 }), (targets) => {
      const scores = score(...targets.map(([azimuth, up]) => [at(azimuth, up), at(180 - azimuth, up)]));
      expect(scores.quadrantErrorPercent).toBe(100);
      expect(scores.lateralErrorDeg).toBeCloseTo(0, 9);
    }),
    { seed: 1 },
  );
});
