import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { expect, it } from "vitest";
import { RIG_SCHEMA_FILE, rigJsonSchema } from "../../../scripts/rig-json-schema.ts";
import { parseScene } from "../../scene/scene-schema.ts";
import { parseRig } from "../parse-rig.ts";
import { presetNames, presetRig } from "../presets.ts";

const published = JSON.parse(readFileSync(RIG_SCHEMA_FILE, "utf8"));
const isValid = new Ajv({ strict: true }).compile(published);
const speakers = [{ azimuth: 30 }, { azimuth: -30 }];

const GOOD = [
  { $schema: "./rig.schema.json", version: 1, speakers, listeners: [{ head: "heads/Mine.SOFA" }] },
  { speakers, listeners: [{ head: { model: "sphere", radius: 0.08 }, tuning: { strength: 0.5 } }] },
  { speakers, audition: { head: { model: "sofa", file: "a.sofa", mirror: true } }, measured: "room.sofa" },
  {
    speakers: [{ position: [1, 1, 0], cabinet: { toeIn: 5 }, band: [20, 99], channel: 3 }],
    design: { taps: 512 },
  },
  { headphones: { drivers: [{ polar: 10 }], controlPoints: [[0, 0, 0.02]], routing: [{ invert: true }] } },
  { headphones: { drivers: 17, controlPoints: "small-dense" } },
];

const BAD = [
  { speakers, version: 2 },
  { speakers, speekers: [] },
  { speakers, sampleRate: 44_100.5 },
  { speakers: [{ azimuth: "30" }] },
  { speakers: [{ position: [1, 0] }] },
  { speakers: [{ azimuth: 0, ring: { count: 8 } }] },
  { speakers, listeners: [] },
  { speakers, listeners: [{ head: "kemr" }] },
  { speakers, listeners: [{ head: { model: "sofa" } }] },
  { speakers, listeners: [{ head: { model: "kemar", radius: 0.09 } }] },
  { speakers, design: { beta: -1 } },
  { headphones: { drivers: 6 } },
  { headphones: { controlPoints: "small" } },
  { headphones: { controlPoints: [[0, 0]] } },
];

function refusal(rig) {
  try {
    parseRig(rig);
    return undefined;
  } catch (error) {
    return error.message;
  }
}

it('is current: after changing the rig, run "npm run schema"', () => {
  expect(published).toEqual(rigJsonSchema());
});

it.each([...presetNames.map(presetRig), ...GOOD])("accepts, as written and as parsed: %j", (rig) => {
  expect(isValid(rig)).toBe(true);
  expect(isValid(JSON.parse(JSON.stringify(parseRig(rig))))).toBe(true);
});

it.each(BAD)("refuses, as parseRig does: %j", (rig) => {
  expect(isValid(rig)).toBe(false);
  expect(refusal(rig)).toMatch(/rig/);
});

it("agrees with parseRig when any one value is changed, but for the rules between keys", () => {
  const slotsOf = (value) =>
    value instanceof Object
      ? Object.keys(value).flatMap((key) => [[value, key], ...slotsOf(value[key])])
      : [];
  const value = fc.oneof(
    fc.constantFrom(0, 0.05, 0.5, 9, -400, 1e6, "sphere", "b.sofa"),
    fc.jsonValue({ maxDepth: 1 }),
  );
  fc.assert(
    fc.property(fc.constantFrom(...GOOD), fc.nat(), value, (good, slot, replacement) => {
      const rig = JSON.parse(JSON.stringify(parseRig(good)));
      const slots = slotsOf(rig);
      const [parent, key] = slots[slot % slots.length];
      parent[key] = replacement;
      if (isValid(rig))
        expect(refusal(rig) ?? "").not.toMatch(/must be|unknown key|is missing|Did you mean|Use one of/);
      else expect(refusal(rig)).toBeDefined();
    }),
    { seed: 1, numRuns: 300 },
  );
});

it("passes over $schema in rigs and scenes, and never suggests it", () => {
  expect(parseRig({ $schema: "x", speakers })).toStrictEqual(parseRig({ speakers }));
  expect(parseScene({ $schema: "x", sources: speakers }).sources).toHaveLength(2);
  expect(refusal({ speakers, qqqqqqqqq: 1 })).toMatch(/Use one of: version, .*, design\.$/);
});
