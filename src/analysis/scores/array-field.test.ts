import { expect, it } from "vitest";
import { closedFormPressure, product } from "../../../test-support/cap-series.ts";
import { add, distance, fromSpherical } from "../../geometry/vector.ts";
import { loadRig } from "../../load/load-rig.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { analyzeRig } from "../analyze.ts";
import { placeSpeakers } from "../place/place.ts";
import { reportSections } from "../report/report.ts";
import { measureArray } from "./array-field.ts";

const STEP_HZ = 1000;
const ring = (baffle, distance = 0.7, radius = 0.15) => ({
  speakers: [{ azimuth: 0, distance, ring: { count: 6, radius, baffle } }],
  listeners: [{ head: "free-field" }],
});

async function measured(rig) {
  const loaded = await loadRig(rig);
  const filters = new TransferMatrix(loaded.rig.speakers.length, 2, 11);
  filters.data.set(filters.data.map((_, at) => Math.sin(at * at)));
  return {
    speakers: loaded.rig.speakers,
    filters,
    array: measureArray(loaded.rig, loaded, filters, STEP_HZ),
  };
}

it.each([false, true])("maps the closed form's field and beams (baffle: %s)", async (baffle) => {
  const { speakers, filters, array } = await measured(ring(baffle));
  const levelDb = (point, input, hertz) => {
    const terms = speakers.map((speaker, driver) =>
      product(closedFormPressure(speaker, point, hertz), [
        ...filters.path(driver, input).subarray((2 * hertz) / STEP_HZ),
      ]),
    );
    return (
      20 * Math.log10(Math.hypot(...[0, 1].map((part) => terms.reduce((sum, term) => sum + term[part], 0))))
    );
  };
  for (const { frequencyHz, map } of array.fields) {
    for (let row = 0; row < map.ys.length; row += 9) {
      for (let column = 0; column < map.xs.length; column += 7) {
        const point = [map.xs[column], map.ys[row], 0];
        const metres = distance(point, [0.7, 0, 0]);
        if (metres > 0.19) expect(map.values[row][column]).toBeCloseTo(levelDb(point, 0, frequencyHz), 1);
        else if (baffle && metres < 0.15) expect(map.values[row][column]).toBeNull();
      }
    }
  }
  const { patterns, directionsDeg, earsDeg } = array.beams;
  for (const { frequencyHz, levelsDb } of patterns) {
    for (const at of [0, 170, 215]) {
      const point = add([0.7, 0, 0], fromSpherical(180 + directionsDeg[at], 0, 0.7));
      expect(levelsDb[1][at]).toBeCloseTo(levelDb(point, 1, frequencyHz), 1);
    }
  }
  expect(earsDeg[0]).toBeCloseTo((-Math.atan(array.ears[0][1] / 0.7) * 180) / Math.PI, 6);
});

it("has no beams for a ring round the listener, and nothing for a pair", async () => {
  const { array } = await measured(ring(false, 0, 1));
  expect(array.beams).toBeNull();
  expect(array.fields).toHaveLength(2);
  expect((await measured("stereo")).array).toBeUndefined();
});

it("reports beams that are loud toward their own ear, with advice for an array", async () => {
  const analysis = await analyzeRig({ ...ring(false), design: { method: "beams" } });
  const { patterns, directionsDeg, earsDeg } = analysis.array.beams;
  const [left, right] = earsDeg.map((earDeg) => directionsDeg.findIndex((turn) => turn >= earDeg - 0.25));
  expect(patterns[1].levelsDb[0][left] - patterns[1].levelsDb[0][right]).toBeGreaterThan(10);
  const sections = reportSections(analysis).filter(({ id }) => ["beams", "field"].includes(id));
  const pictures = sections.flatMap(({ plots }) => plots.map((plot) => plot(400)));
  expect(pictures).toHaveLength(5);
  expect(pictures.join("")).not.toMatch(/NaN|Infinity/);
  expect(analysis.advice.join(" ")).not.toMatch(/closer together|further apart|earfield place/);
});

it("keeps the baffle when its drivers are candidates", async () => {
  const hertz = 3000;
  const { speakers } = (await loadRig(ring(true))).rig;
  const { bands } = await placeSpeakers(ring(true), { choose: 2, bands: [[hertz, hertz]] });
  const [[a, b], [c, d]] = [0.09, -0.09].map((left) =>
    bands[0].speakers.map((index) => closedFormPressure(speakers[index], [0, left, 0], hertz)),
  );
  // For a 2 × 2 matrix, κ + 1/κ = ‖A‖² / |det A|.
  const [ad, bc] = [product(a, d), product(b, c)];
  const ratio = Math.hypot(...a, ...b, ...c, ...d) ** 2 / Math.hypot(ad[0] - bc[0], ad[1] - bc[1]);
  expect(bands[0].meanCondition + 1 / bands[0].meanCondition).toBeCloseTo(ratio, 3);
});
