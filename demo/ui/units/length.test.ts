import fc from "fast-check";
import { expect, test } from "vitest";
import { convertLengths, formatLength, parseLength } from "./length.ts";

test.each([
  ["28", "cm", 0.28],
  [" 28,5 ", "cm", 0.285],
  ["10", "in", 0.254],
  ["1,2 M", "in", 1.2],
  ['10"', "cm", 0.254],
  ["10”", "cm", 0.254],
  ["10 inches", "cm", 0.254],
])("reads %j in %s", (text, unit, metres) => {
  expect(parseLength(text, unit)).toBeCloseTo(metres, 12);
});

test.each(["", "wide", "-5", "0", "1,2,3", "1e3", "12 ft", "Infinity", "9".repeat(400)])(
  "refuses %j",
  (text) => {
    expect(parseLength(text, "cm")).toBeUndefined();
  },
);

test("what is shown reads back to within its rounding", () => {
  fc.assert(
    fc.property(
      fc.double({ min: 0.01, max: 50, noNaN: true }),
      fc.constantFrom("cm", "in"),
      (metres, unit) => {
        expect(Math.abs(parseLength(formatLength(metres, unit), unit) - metres)).toBeLessThan(0.0013);
      },
    ),
    { seed: 1 },
  );
});

test("lengths in a sentence follow the unit, and other numbers are left alone", () => {
  const sentence = "It keeps 10 dB over 5.1 cm by over 30 cm, with head_5 cm.sofa.";
  expect(convertLengths(sentence, "cm")).toBe(sentence);
  expect(convertLengths(sentence, "in")).toBe(
    "It keeps 10 dB over 2 in by over 11.8 in, with head_5 cm.sofa.",
  );
});
