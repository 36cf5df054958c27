import { expect, it } from "vitest";
import { decodeText } from "./decode-text.ts";
import { parseRig, parseRigText } from "./parse-rig.ts";
import { presetNames } from "./presets.ts";

const speakers = [{ azimuth: 30 }, { azimuth: -30 }];

it.each(presetNames)("parses the preset %s to a rig that parses to itself", (name) => {
  const rig = parseRig(name);
  expect(parseRig(JSON.parse(JSON.stringify(rig)))).toEqual(JSON.parse(JSON.stringify(rig)));
});

it("fills in defaults, and allows comments and trailing commas", () => {
  const rig = parseRigText(
    '// mine\n{ "speakers": [{ "azimuth": 90, "distance": 2 }, /* right */ { "azimuth": -30 },], }',
  );
  expect(rig.speakers[0].position[1]).toBe(2);
  expect(rig).toMatchObject({ version: 1, sampleRate: 48_000, design: { profile: "robust" } });
  expect(rig.listeners[0].head).toMatchObject({ model: "kemar" });
});

it("reads a rig however the editor saved it", () => {
  const text = JSON.stringify({ name: "Büro", speakers });
  const utf16 = (source) => Buffer.from(source, "utf16le");
  const saved = [
    Buffer.from(`\uFEFF${text}`),
    utf16(`\uFEFF${text}`),
    utf16(`\uFEFF${text}`).swap16(),
    utf16(text),
    Buffer.from(text, "latin1"),
  ];
  for (const bytes of saved) expect(parseRigText(decodeText(bytes)).name).toBe("Büro");
});

it.each([
  [{ speaker: speakers }, /unknown key "speaker"\. Did you mean "speakers"\?/],
  [{ speakers: [{ azimut: 30 }] }, /speakers\[0\] has an unknown key "azimut"\. Did you mean "azimuth"/],
  [{ speakers: [{ azimuth: "30" }] }, /speakers\[0\]\.azimuth is "30", but must be a number of degrees/],
  [{ speakers: [{ azimuth: 30, distance: 140 }] }, /distance is 140, but must be a number of metres/],
  [{ speakers: [{ azimuth: Number.NaN }] }, /azimuth is NaN/],
  [{ speakers: [{}] }, /speakers\[0\] has no place/],
  [{ speakers: [{ azimuth: 3, position: [1, 0, 0] }] }, /placed twice/],
  [{ speakers: [{ position: [1, 0] }] }, /position is \[1,0\], but must be \[x, y, z\]/],
  [{ speakers: [] }, /has no drivers/],
  [{}, /speakers/],
  [{ speakers, design: { profile: "exakt" } }, /design\.profile is "exakt"\. Did you mean "exact"/],
  [{ speakers, design: { taps: 1e9 } }, /design\.taps .* whole number/],
  [{ speakers, listeners: [{ head: "kemr" }] }, /listeners\[0\]\.head.* Did you mean "kemar"/],
  [{ speakers, listeners: [{ head: { model: "sphere", radius: 9 } }] }, /head\.radius is 9/],
  [{ speakers, listeners: [{ head: 7 }] }, /head needs a head/],
  [{ speakers, listeners: [{}, {}] }, /overlap/],
  [{ speakers, version: 2, future: 1 }, /version is 2.*Update earfield/],
  [{ speakers, version: "1" }, /Write 1, with no quotes/],
  [
    { speakers: [{ azimuth: 30 }, { azimuth: -330 }] },
    /speakers\[0\] and speakers\[1\] are in the same place/,
  ],
  [{ speakers: [{ azimuth: 30, distance: 0.05 }] }, /speakers\[0\] is inside/],
  ["desktp", /Did you mean "desktop"/],
  ["constructor", /no preset/],
  [null, /must be an object/],
])("names the key and the cure for %j", (rig, message) => {
  expect(() => parseRig(rig)).toThrow(message);
});

it.each([
  ['{\n"speakers": [{ "azimuth": 30 "distance": 1 }] }', /line 2, near "distance"\. Put a comma/],
  ["{ “speakers”: [] }", /straight "double quotes"/],
  ["", /empty/],
  ["[".repeat(200_000), /nested too deeply/],
])("explains bad JSON %#", (text, message) => {
  expect(() => parseRigText(text)).toThrow(message);
});
