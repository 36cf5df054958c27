import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { contourPath } from "./contours.ts";
import { linePlot } from "./line-plot.ts";
import { mapPlot } from "./map-plot.ts";

const axes = { x: { label: "x" }, y: { label: "y" } };
const tagsOf = (svg) => svg.match(/<\/?\w+/g).filter((tag) => !tag.endsWith("text"));

describe("plots", () => {
  it("spaces decades evenly on a log axis, and leaves a gap for what it cannot show", () => {
    const series = [{ label: "", x: [10, 100, 300, 1000], y: [1, 2, null, 3], style: "line-markers" }];
    const svg = linePlot({ ...axes, title: "", x: { label: "", scale: "log" }, series });
    const [a, b, c] = [...svg.matchAll(/cx="([\d.]+)"/g)].map((match) => Number(match[1]));
    expect(b - a).toBeCloseTo(c - b, 0);
    expect(svg).toMatch(/d="M[\d. ]+L[\d. ]+M[\d. ]+"/);
  });

  it("draws the contour of a cone as a circle, on an uneven grid", () => {
    const lines = Array.from({ length: 41 }, (_, at) => Math.sinh((at - 20) / 12));
    const values = lines.map((y) => lines.map((x) => -Math.hypot(x - 0.3, y)));
    const path = contourPath({ xs: lines, ys: lines, values }, -1, (x, y) => [100 * x, 100 * y]);
    const points = [...path.matchAll(/([-\d.]+) ([-\d.]+)/g)];
    expect(points.length).toBeGreaterThan(40);
    for (const [, x, y] of points) expect(Math.hypot(x - 30, y)).toBeCloseTo(100, 0);
  });

  it("keeps any text as text, and any numbers drawable", () => {
    const text = fc.string({ unit: fc.constantFrom("<", ">", '"', "&", "b", " ", "\0") });
    const value = fc.oneof(fc.float(), fc.constant(null));
    const draw = (label, y, scale) => [
      linePlot({
        title: label,
        x: { label },
        y: { label, scale },
        series: [{ label: `.${label}`, x: [1, 2, 3], y }],
      }),
      mapPlot({ ...axes, title: label, xs: [0, 1, 2], ys: [0, 1], values: [y, y], levels: [0], unit: label }),
    ];
    fc.assert(
      fc.property(
        text,
        fc.tuple(value, value, value),
        fc.constantFrom("log", "linear"),
        (label, y, scale) => {
          const plots = draw(label, y, scale);
          expect(plots.map(tagsOf)).toEqual(draw("", y, scale).map(tagsOf));
          expect(plots.join()).not.toMatch(/NaN|Infinity|\0|&(?!#)/);
        },
      ),
      { seed: 4, numRuns: 200 },
    );
  });
});
