import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { surveyShells } from "../acoustics/heads/hrir-shells.ts";
import { nearEarAdvantageDb, responseEnergies } from "../io/sofa/sofa-checks.ts";
import { readSofa } from "../io/sofa.ts";
import { loadKemar } from "./bundled-heads.ts";

const SOURCE = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

it("loads the whole set once, the right way round", async () => {
  const kemar = await loadKemar();
  expect(kemar).toMatchObject({ name: "MIT KEMAR", sampleRate: 44100, tapCount: 512 });
  expect(kemar.positions.length).toBe(3 * 710);
  expect(nearEarAdvantageDb(kemar, responseEnergies(kemar))).toBeGreaterThan(8);
  expect(await loadKemar()).toBe(kemar);
  expect(kemar.survey).toEqual(surveyShells(kemar));
});

it.skipIf(!existsSync(SOURCE))("equals libmysofa's file in every sample", async () => {
  const kemar = await loadKemar();
  const { hrirs } = await readSofa(readFileSync(SOURCE), { name: "source" });
  expect(hrirs.responses.every((sample, index) => sample === kemar.responses[index])).toBe(true);
  expect(hrirs.positions.every((metres, index) => Math.abs(metres - kemar.positions[index]) < 1e-9)).toBe(
    true,
  );
});
