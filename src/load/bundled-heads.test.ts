import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { nearEarAdvantageDb, peopleOf } from "../../test-support/raw-heads.ts";
import { hasSharedData } from "../../test-support/shared-data.ts";
import { meanScore, pairRig } from "../../test-support/studies.ts";
import { responseOf, surveyShells } from "../acoustics/heads/hrir-shells.ts";
import { readSofa } from "../io/sofa.ts";
import { loadAverageHead, loadKemar } from "./bundled-heads.ts";

const SOURCE = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

it("loads the whole set once, the right way round", async () => {
  const kemar = await loadKemar();
  expect(kemar).toMatchObject({ name: "MIT KEMAR", sampleRate: 44100, tapCount: 512 });
  expect(kemar.positions.length).toBe(3 * 710);
  expect(nearEarAdvantageDb(kemar)).toBeGreaterThan(8);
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

it("has an average head that is the right way round, and passes 0 Hz from every direction", async () => {
  const head = await loadAverageHead();
  expect(nearEarAdvantageDb(head)).toBeGreaterThan(8);
  for (let direction = 0; direction < head.positions.length / 3; direction++) {
    const gain = head.survey[0].gain * responseOf(head, direction, 0).reduce((sum, tap) => sum + tap);
    expect(Math.abs(20 * Math.log10(gain))).toBeLessThan(4);
  }
});

it.skipIf(!hasSharedData)(
  "cancels better with the average head, for people left out of its fit",
  async () => {
    const score = (head) => meanScore(pairRig(30, 1.4, "robust", head), peopleOf("sonicom"), 30);
    const [kemar, average] = [await score("kemar"), await score("average")];
    const [bass, middle, , sideColour, centreColour] = average.map((figure, at) => figure - kemar[at]);
    expect(bass).toBeGreaterThan(1);
    expect(middle).toBeGreaterThan(0);
    expect(Math.max(sideColour, centreColour)).toBeLessThan(0);
  },
);
