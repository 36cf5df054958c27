import { deflateSync, inflateSync } from "node:zlib";
import { parseRig, parseRigText, presetNames } from "earfield";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fingerprint, rigFileName, rigFileText } from "../rig-text.ts";
import { decodeRig, encodeRig, splitFragment } from "./link-format.ts";

const codeOf = (text) => `1.${deflateSync(text).toString("base64url")}`;

it.each(presetNames)("carries %s in a short link and a tidy file", async (name) => {
  const rig = parseRig(name);
  const [code, text] = [await encodeRig(rig), rigFileText(rig)];
  expect(code.length).toBeLessThan(600);
  expect(JSON.parse(inflateSync(Buffer.from(code.slice(2), "base64url")).toString())).toEqual(
    JSON.parse(text),
  );
  expect(text).not.toMatch(/\d{8}/);
  for (const copy of [await decodeRig(code), parseRigText(text)]) {
    expect(fingerprint(copy)).toBe(fingerprint(rig));
    // A cup's tables are found by its exact shape.
    expect(copy.headphones).toEqual(rig.headphones);
  }
});

it("rounds neither a small beta nor cabinets into each other", () => {
  const speakers = [0.1000002, -0.1000002].map((left) => ({ position: [1, left, 0], cabinet: {} }));
  expect(parseRigText(rigFileText(parseRig({ speakers }))).speakers).toMatchObject(speakers);
  const rig = parseRig({ ...parseRig("stereo"), design: { beta: 1e-9 } });
  expect(parseRigText(rigFileText(rig)).design.beta).toBe(1e-9);
});

it("carries any name, and makes a harmless file name of it", async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: "binary", maxLength: 200 }), async (name) => {
      const rig = parseRig({ ...parseRig("desktop"), name });
      expect((await decodeRig(await encodeRig(rig))).name).toBe(name);
      expect(parseRigText(rigFileText(rig)).name).toBe(name);
      expect(rigFileName(rig)).toMatch(/^[^\s./\\<>"'=+@-][^\s./\\<>"'=+@]*\.json$/u);
    }),
    { seed: 1, numRuns: 30 },
  );
});

it("refuses a link that is cut short or mistyped, and never opens another rig", async () => {
  const code = await encodeRig(parseRig("stereo"));
  for (let at = 0; at < code.length - 1; at += 3) {
    await expect(decodeRig(code.slice(0, at))).rejects.toThrow(/damaged/);
    const mistyped = `${code.slice(0, at)}${code[at] === "A" ? "B" : "A"}${code.slice(at + 1)}`;
    // A few bits of a deflate stream have no bearing on what it holds.
    const outcome = await decodeRig(mistyped).then(fingerprint, ({ message }) => message.slice(0, 13));
    expect(["It is damaged", fingerprint(parseRig("stereo"))]).toContain(outcome);
  }
  expect((await decodeRig(`${code}).`)).name).toBe("Hi-fi stereo");
});

it.each([
  ["a newer link", "2.anything", /newer earfield/],
  ["a newer rig", codeOf('{"version":2}'), /Update earfield/],
  ["16 MB of spaces", codeOf(" ".repeat(2 ** 24)), /too large for a link/],
  ["a long link", `1.${"A".repeat(40_000)}`, /too large for a link/],
])("refuses %s", (_, code, message) => expect(decodeRig(code)).rejects.toThrow(message));

it("tells a rig from a view", () => {
  expect(splitFragment("analysis").code).toBeUndefined();
  expect(splitFragment("rig=1.a")).toEqual({ code: "1.a" });
  expect(splitFragment("analysis&rig=1.a")).toEqual({ view: "analysis", code: "1.a" });
});
