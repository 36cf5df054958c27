import { expect, it } from "vitest";
import { meanDomeErrorDb } from "../../reproduce/chun-cups.ts";
import { tube } from "../../reproduce/chun-examples.ts";
import { cylinderWaves, leastSquares, planeField } from "../../reproduce/chun-models.ts";
import { buildPage } from "../../reproduce/page.ts";

it("reproduces Chun's tube", async () => {
  const { findings } = await tube.run();
  expect(findings.map(({ agrees }) => agrees)).toEqual([true, true, true]);
});

it.each([
  [0.05, [0.9993750976, 1.9793110008, 0.0249921883, 12.7898551712]],
  [3, [-0.2600519549, -0.37685001, 0.3390589585, -0.3246744248]],
  [200, [-0.0154374399, 0.0542657752, -0.0543045382, -0.0153018246]],
])("matches SciPy's Hankel functions at %f", (x, expected) => {
  expect(cylinderWaves(x).flat()).toEqual(expected.map((value) => expect.closeTo(value, 8)));
});

it("matches the series for a line source beside a rigid cylinder", () => {
  const cylinder = { centre: [0, 0], halfAxes: [0.1, 0.1], reflection: 1 };
  const [re, im] = planeField([[0.25, 0.1]], [[-1, 0]], [cylinder], [1000]).data;
  // From SciPy: H₀(kR) − Σ Jₙ′(ka)/Hₙ′(ka) · Hₙ(kr₀) · Hₙ(kr) · e^(jnφ).
  expect([re, im]).toEqual([expect.closeTo(-0.058581, 4), expect.closeTo(0.08191, 4)]);
});

it("reproduces the field round a body that the design did not know of", () => {
  const ring = (count, radius) =>
    Array.from({ length: count }, (_, at) =>
      [Math.cos, Math.sin].map((part) => radius * part((2 * Math.PI * at) / count)),
    );
  const points = [...ring(20, 0.25), ...ring(20, 0.23)];
  const field = (sources, bodies) => planeField(points, sources, bodies, [800]);
  const body = [{ centre: [0, 0], halfAxes: [0.15, 0.08], reflection: 0.5 }];
  const strengths = leastSquares(field(ring(20, 1.5), []), field([[-1, 0]], []));
  const [wanted, heard] = [field([[-1, 0]], body), field(ring(20, 1.5), body).times(strengths)];
  const missed = Math.hypot(...wanted.data.map((value, at) => value - heard.data[at]));
  expect(missed / Math.hypot(...wanted.data)).toBeLessThan(0.01);
});

it("finds that a reflecting wall spoils the field on a dome", () => {
  expect(meanDomeErrorDb(0.06, 0.5)).toBeGreaterThan(2 * meanDomeErrorDb(0.06, 0));
});

it("runs only the chosen papers, and keeps the rest", async () => {
  const paperOf = (id, product) => {
    const findings = [{ what: id, paper: "1", product, agrees: true }];
    return {
      title: id,
      introduction: "",
      studies: [{ id, title: id, method: "", run: async () => ({ findings, plots: [] }) }],
    };
  };
  const first = await buildPage([paperOf("a", "old"), paperOf("b", "old")], "", () => {});
  const papers = [paperOf("a", "new"), paperOf("b", "new")];
  const { markdown } = await buildPage(papers, first.markdown, () => {}, [papers[1]]);
  expect(markdown).toMatch(/\| a \| 1 \| old .*\| b \| 1 \| new /s);
});
