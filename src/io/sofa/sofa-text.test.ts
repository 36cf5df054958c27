import { expect, it } from "vitest";
import { attributeText } from "./sofa-text.ts";

it.each([
  ["as a browser decodes it", "Ã–sterreich â€” Ãœ", 0, "Österreich — Ü"],
  [
    "as Latin-1, ending in a byte that looks like a space",
    Buffer.from("Ö voilà").toString("latin1"),
    0,
    "Ö voilà",
  ],
  ["that was Windows-1252 all along", "Köln – Straße\0\0", 0, "Köln – Straße"],
  ["that is labelled as UTF-8", ["Łódź Ã©"], 1, "Łódź Ã©"],
])("reads an attribute %s", (_, value, cset, text) => {
  expect(attributeText({ value, metadata: { cset } })).toBe(text);
});
