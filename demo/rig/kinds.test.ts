import { parseRig, presetNames } from "earfield";
import { expect, it, vi } from "vitest";
import { cupOf, hasSpeakers, isBinaural, methodChoices, profileChoices } from "./kinds.ts";

vi.stubGlobal("DESIGN_NAMES", {
  methods: ["inverse", "beams", "rise", "binaural", "novel"],
  profiles: ["robust", "gentle"],
});

const titles = (choices) => choices?.options.map(({ title }) => title);

it.each(presetNames)("gives %s the one kind that its drivers show", (name) => {
  const rig = parseRig(name);
  const [speakers, cups] = [rig.speakers.length > 0, rig.headphones !== undefined];
  expect([hasSpeakers(rig), Boolean(cupOf(rig)), isBinaural(rig)]).toEqual([
    speakers,
    cups,
    !speakers && !cups,
  ]);
});

it("offers a method and a profile that only the schema names", () => {
  expect(titles(methodChoices(parseRig("soundbar")))).toEqual(["Inverse", "Beams", "Novel"]);
  expect(titles(profileChoices(parseRig("desktop")))).toEqual(["Robust", "Gentle"]);
});

it("offers a pair no method, unless it has an unusual one to leave", () => {
  const pair = parseRig("desktop");
  expect(methodChoices(pair)).toBeUndefined();
  expect(methodChoices({ ...pair, design: { ...pair.design, method: "novel" } }).value).toBe("novel");
});

it.each(["headphones", "rise-5"])("offers %s neither a method nor a profile", (name) => {
  expect([methodChoices(parseRig(name)), profileChoices(parseRig(name))]).toEqual([undefined, undefined]);
});
