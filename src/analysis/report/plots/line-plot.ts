import { createRuler, fitsAxis } from "./axis.ts";
import { areaOf, assemble, clipped, DEFAULT_WIDTH_PIXELS, drawAxes, type PlotFrame } from "./frame.ts";
import { element, rounded } from "./markup.ts";
import { paint, seriesColour } from "./palette.ts";

export interface Series {
  /** An empty label keeps the series out of the legend. */
  label: string;
  x: readonly number[];
  /** A value that is null, or that the axis cannot show, leaves a gap. */
  y: readonly (number | null)[];
  style?: "line" | "dashed" | "markers" | "line-markers";
  /** A place in the palette, for series that belong together. By default, the series' own place. */
  colour?: number;
}

export interface LinePlot extends PlotFrame {
  series: readonly Series[];
}

type Point = [x: number, y: number];

const MARKER_PIXELS = 3.5;

/** `runs` are the unbroken stretches of a series, in pixels. */
function drawSeries(
  { style = "line", colour }: Series,
  index: number,
  runs: Point[][],
  marks: Point[],
): string {
  const d = runs.map((run) => `M${run.map((point) => point.map(rounded).join(" ")).join("L")}`).join("");
  const dashes = style === "dashed" ? { "stroke-dasharray": "5 4", "stroke-width": 1.5 } : {};
  return element(
    "g",
    { ...paint(seriesColour(colour ?? index)), fill: "none", stroke: "currentColor", "stroke-width": 2 },
    style === "markers" ? "" : element("path", { d, "stroke-linejoin": "round", ...dashes }),
    ...(style.endsWith("markers") ? marks : []).map(([cx, cy]) =>
      element("circle", { cx, cy, r: MARKER_PIXELS, "stroke-width": 1.5 }),
    ),
  );
}

/** Draws curves or points as SVG text, which follows light and dark and works as a file or inside a page. */
export function linePlot(plot: LinePlot): string {
  const { title, series, width = DEFAULT_WIDTH_PIXELS, height = 270 } = plot;
  const area = areaOf(width, height);
  const [xs, ys] = [series.flatMap(({ x }) => x), series.flatMap(({ y }) => y.filter((v) => v !== null))];
  const x = createRuler(plot.x, xs, [area.left, area.right], 70);
  const y = createRuler(plot.y, ys, [area.bottom, area.top], 42);
  const curves = series.map((one, index) => {
    const runs: Point[][] = [[]];
    one.y.forEach((value, at) => {
      if (value === null || !fitsAxis(plot.y, value) || !fitsAxis(plot.x, one.x[at])) runs.push([]);
      else runs[runs.length - 1].push([x.toPixels(one.x[at]), y.toPixels(value)]);
    });
    const drawn = runs.filter((run) => run.length > 0);
    return drawSeries(one, index, drawn, drawn.flat());
  });
  const sample = [0, 22].map((along): Point => [along, 0]);
  const legend = series
    .map((one, index) => ({ label: one.label, swatch: drawSeries(one, index, [sample], [[11, 0]]) }))
    .filter(({ label }) => label !== "");
  const body = drawAxes(area, x, y) + clipped(area, MARKER_PIXELS + 1.5, ...curves);
  return assemble(title, [width, height], body, legend);
}
