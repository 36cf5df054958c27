import { createRuler, formatTick } from "./axis.ts";
import { contourPath, type Field } from "./contours.ts";
import { areaOf, assemble, clipped, DEFAULT_WIDTH_PIXELS, drawAxes, type PlotFrame } from "./frame.ts";
import { element, textElement } from "./markup.ts";
import { paint } from "./palette.ts";

export interface MapPlot extends PlotFrame, Field {
  /** Rising. The shade deepens at each. */
  levels: readonly number[];
  /** Of the values, such as "dB". */
  unit?: string;
  markers?: readonly { x: number; y: number; label?: string }[];
  /** Outlines, each with its radius in the units of the x axis. */
  circles?: readonly { x: number; y: number; radius: number }[];
  /** Gives both axes one scale, as a floor plan needs. The height then follows from the width. */
  isToScale?: boolean;
}

const DEEPEST_OPACITY = 0.85;

const endsOf = (lines: readonly number[]): [number, number] => [lines[0], lines[lines.length - 1]];
const lengthOf = ([from, to]: readonly [number, number]): number => Math.abs(to - from);

/** Draws a quantity over a plane as filled contours, in the same kind of SVG text as `linePlot`. */
export function mapPlot(plot: MapPlot): string {
  const { title, levels, unit = "", markers = [], circles = [], width = DEFAULT_WIDTH_PIXELS } = plot;
  const [xRange, yRange] = [plot.x.range ?? endsOf(plot.xs), plot.y.range ?? endsOf(plot.ys)];
  let height = plot.height ?? 340;
  const area = areaOf(width, height);
  if (plot.isToScale) {
    const wanted = Math.round(((area.right - area.left) * lengthOf(yRange)) / lengthOf(xRange));
    height += wanted - (area.bottom - area.top);
    area.bottom = area.top + wanted;
  }
  const x = createRuler({ ...plot.x, range: xRange }, [], [area.left, area.right], 60);
  const y = createRuler({ ...plot.y, range: yRange }, [], [area.bottom, area.top], 60);
  // The layers lie on each other, so each adds only what brings the stack to its own opacity.
  const opacity = (layers: number): number => (DEEPEST_OPACITY * layers) / levels.length;
  const shade = (amount: number) => ({
    ...paint("teal"),
    fill: "currentColor",
    "fill-opacity": amount.toFixed(3),
  });
  const layers = levels.map((level, at) =>
    element("path", {
      ...shade(1 - (1 - opacity(at + 1)) / (1 - opacity(at))),
      "fill-rule": "evenodd",
      d: contourPath(plot, level, (along, up) => [x.toPixels(along), y.toPixels(up)]),
    }),
  );
  const marks = markers.map((marker) => {
    const [cx, cy] = [x.toPixels(marker.x), y.toPixels(marker.y)];
    return (
      element("circle", { ...paint("orange"), fill: "currentColor", cx, cy, r: 3.5 }) +
      (marker.label ? textElement("text", marker.label, { x: cx + 8, y: cy + 4 }) : "")
    );
  });
  const outlines = circles.map((circle) => {
    const [cx, cy] = [x.toPixels(circle.x), y.toPixels(circle.y)];
    const r = Math.abs(x.toPixels(circle.x + circle.radius) - cx);
    return element("circle", { ...paint("ink"), fill: "none", stroke: "currentColor", cx, cy, r });
  });
  const legend = levels.map((level, at) => ({
    label: `≥ ${formatTick(level)} ${unit}`.trim(),
    swatch: element("rect", { ...shade(opacity(at + 1)), y: -6, width: 22, height: 12, rx: 2 }),
  }));
  const body = drawAxes(area, x, y) + clipped(area, 0, ...layers, ...outlines, ...marks);
  return assemble(title, [width, height], body, legend);
}
