import { expect, it } from "vitest";
import { decodeText, mayBeOtherCodePage } from "./decode-text.ts";
import { parseRigText } from "./parse-rig.ts";

const rigNamed = (name) => `{ "name": "${name}", "speakers": [{ "azimuth": 30 }, { "azimuth": -30 }] }`;
const RIG = rigNamed("Zoë’s – 5 €");

it.each([
  ["UTF-8", Buffer.from(RIG)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${RIG}`)],
  ["UTF-16LE", Buffer.from(RIG, "utf16le")],
  ["UTF-16BE", Buffer.from(RIG, "utf16le").swap16()],
  ["UTF-16BE with a mark", Buffer.from(`\uFEFF${RIG}`, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(rigNamed("Zo\xeb\x92s \x96 5 \x80"), "latin1")],
])("reads a rig's bytes in %s", (_, bytes) => {
  expect(parseRigText(bytes)).toEqual(parseRigText(RIG));
});

it("doubts a Cyrillic code page, but not Western text or UTF-8", () => {
  const files = [Buffer.from("\xc7\xe0\xeb", "latin1"), Buffer.from("Büro", "latin1"), Buffer.from("Зал")];
  expect(files.map(mayBeOtherCodePage)).toEqual([true, false, false]);
});

it("knows unmarked UTF-16 that opens with a title in another script", () => {
  for (const text of ["Голова\ntime,yaw\n0,1\n", `// ${"机".repeat(300)}\n${RIG}`])
    expect(decodeText(Buffer.from(text, "utf16le"))).toBe(text);
});

it("trusts a mark when the text is cut in the middle of a character", () => {
  expect(decodeText(Buffer.from("\uFEFF{é").subarray(0, -1))).toBe("{\uFFFD");
});

it("refuses too many bytes as it does too much text", () => {
  expect(() => parseRigText(Buffer.alloc(2 ** 23, " "))).toThrow(/over 1000000 characters/);
});
