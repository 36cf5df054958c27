import { expect, it } from "vitest";
import { line } from "../../../reproduce/masiero.ts";
import { buildPage } from "../../../reproduce/page.ts";
import { pathGain, span } from "../../../reproduce/qiu.ts";

it.each([line, span])("reproduces $id", async (study) => {
  const { findings } = await study.run();
  expect(findings.length).toBeGreaterThan(1);
  expect(findings.filter(({ agrees }) => !agrees)).toEqual([]);
});

it("reproduces the loss from weaker crosstalk paths", async () => {
  const { findings } = await pathGain.run();
  // The crosstalk left is proportional to 1 − gain, so each doubling costs about 6 dB.
  const [matched, ...weakened] = findings.map(({ product }) => Number.parseFloat(product));
  expect(matched).toBeCloseTo(40, 0);
  expect(weakened[0]).toBeGreaterThan(30);
  for (const at of [1, 2]) expect(Math.abs(weakened[at - 1] - weakened[at] - 6)).toBeLessThan(1);
});

it("keeps the section of a study that cannot run, and says that it skipped it", async () => {
  const findings = [{ what: "Level", paper: "1 dB", product: "9 dB", agrees: false }];
  const study = { id: "level", title: "Level", method: "How.", run: async () => ({ findings, plots: [] }) };
  const paperWith = (one) => [{ title: "Paper", introduction: "Who.", studies: [one] }];
  const log = [];
  const first = await buildPage(paperWith(study), "", (text) => log.push(text));
  const second = await buildPage(
    paperWith({ ...study, run: undefined, unavailable: "no data" }),
    first.markdown,
    (text) => log.push(text),
  );
  expect(first.markdown).toContain("| Level | 1 dB | 9 dB | **no** |");
  expect(second.markdown).toBe(first.markdown);
  expect(log[1]).toMatch(/SKIPPED.*no data/);
});
