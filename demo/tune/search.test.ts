// Every listener here is simulated, on a rigid sphere.
import fc from "fast-check";
import { expect, test } from "vitest";
import { computeResponse } from "../../src/analysis.ts";
import { designFilters, parseRig } from "../../src/index.ts";
import { tuneByEar } from "../../test-support/tuning-listener.ts";
import {
  bestTuning,
  FINE_HZ,
  nextComparison,
  RANGES,
  STEP_COUNT,
  startSearch,
  UNTUNED,
  withAnswer,
  withoutLastAnswer,
} from "./search.ts";
import { gainToEar, tonesOf, withTuning } from "./stimulus.ts";

const MODEL_RADIUS = 0.0875;
const seated = (radius, left) =>
  parseRig({
    ...parseRig("desktop"),
    // Nothing above 2 kHz is played, and short filters are quick to design.
    sampleRate: 16_000,
    listeners: [{ position: [0, left, 0], head: { model: "sphere", radius } }],
  });
const rig = seated(MODEL_RADIUS, 0);

test.each([
  { radius: 0.1, left: 0.02, slips: [0, 9] },
  { radius: 0.075, left: -0.05, slips: [4, 12, 15] },
])(
  "a sphere of radius $radius m, $left m to the left, is found despite wrong answers",
  async ({ radius, left, slips }) => {
    const hears = (tones) => computeResponse(seated(radius, left), tones);
    const tuning = await tuneByEar(rig, { hears, seed: 1, slips });
    const room = await hears(tonesOf(FINE_HZ));
    const separationDb = async (tried) => {
      const filters = await designFilters(withTuning(rig, 0, tried));
      const ofEar = (ear) =>
        20 * Math.log10(gainToEar(filters, room, ear) / gainToEar(filters, room, ear, 1 - ear));
      return Math.min(ofEar(0), ofEar(1));
    };
    expect(Math.abs(tuning.headSize - radius / MODEL_RADIUS)).toBeLessThan(0.06);
    expect(Math.abs(tuning.centring - left)).toBeLessThan(0.005);
    expect(Math.abs(tuning.strength - 1)).toBeLessThan(0.1);
    expect(await separationDb(tuning)).toBeGreaterThan((await separationDb(UNTUNED)) + 8);
  },
);

test("someone who hears no difference keeps the tuning that they had", () => {
  const tuning = { headSize: 1.2, centring: -0.0123, strength: 0.8 };
  let search = startSearch(withTuning(rig, 0, tuning), 0);
  while (nextComparison(search)) search = withAnswer(search, "same");
  expect(search.answered).toHaveLength(STEP_COUNT);
  expect(bestTuning(search)).toEqual(tuning);
});

test("whatever is answered, the pairs differ, the rig accepts them, and Back undoes one step", () => {
  const within = ([min, max]) => fc.oneof(fc.constantFrom(min, max), fc.double({ min, max, noNaN: true }));
  const starts = fc.record({
    headSize: within(RANGES.headSize),
    centring: within(RANGES.centring),
    strength: within(RANGES.strength),
  });
  const answers = fc.array(fc.constantFrom("first", "second", "same"), {
    minLength: STEP_COUNT,
    maxLength: STEP_COUNT,
  });
  // Speakers straight ahead and behind give the search no timing to work with.
  const inLine = { speakers: [{ azimuth: 0 }, { azimuth: 180 }] };
  fc.assert(
    fc.property(fc.constantFrom("dipole", "quad", inLine), starts, answers, (layout, start, given) => {
      let search = startSearch(withTuning(parseRig(layout), 0, start), 0);
      for (const answer of given) {
        const next = withAnswer(search, answer);
        const { pair } = next.answered.at(-1);
        expect(pair[0]).not.toEqual(pair[1]);
        for (const tuning of pair) parseRig(withTuning(rig, 0, tuning));
        expect(withoutLastAnswer(next)).toEqual(search);
        search = next;
      }
      parseRig(withTuning(rig, 0, bestTuning(search)));
    }),
    { seed: 1, numRuns: 3 },
  );
});
