import { type Axis, formatTick, type Ruler } from "./axis.ts";
import { element, textElement, wrapWords } from "./markup.ts";
import { DARK_STYLE, paint } from "./palette.ts";

/** What every plot has. */
export interface PlotFrame {
  title: string;
  x: Axis;
  y: Axis;
  /** Pixels. The default is 640. */
  width?: number;
  /** Pixels, without the title and the legend, which take what they need. */
  height?: number;
}

export interface LegendEntry {
  label: string;
  /** Markup, 22 pixels wide and centred on y = 0. */
  swatch: string;
}

/** Where the data is drawn, in pixels. */
export interface Area {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export const DEFAULT_WIDTH_PIXELS = 640;
const LINE_PIXELS = 19;
/** Text cannot be measured without a page, so these are generous means. */
const CHARACTER_PIXELS = { title: 7.8, legend: 6.6 };

export const areaOf = (width: number, height: number): Area => ({
  left: 54,
  right: width - 16,
  top: 8,
  bottom: height - 42,
});

function drawLegend(entries: LegendEntry[], width: number): { markup: string; height: number } {
  let [x, y] = [12, 8];
  const drawn = entries.map(({ label, swatch }) => {
    const needed = 28 + CHARACTER_PIXELS.legend * label.length;
    if (x > 12 && x + needed > width) [x, y] = [12, y + LINE_PIXELS];
    const transform = `translate(${Math.round(x)} ${y})`;
    x += needed + 12;
    return element("g", { transform }, swatch, textElement("text", label, { x: 28, y: 4 }));
  });
  return { markup: drawn.join(""), height: entries.length > 0 ? y + 14 : 0 };
}

export function drawAxes({ left, right, top, bottom }: Area, x: Ruler, y: Ruler): string {
  const lines = [
    ...x.ticks.map((tick) => `M${Math.round(x.toPixels(tick))} ${top}V${bottom}`),
    ...y.ticks.map((tick) => `M${left} ${Math.round(y.toPixels(tick))}H${right}`),
    `M${left} ${top}V${bottom}H${right}`,
  ];
  return [
    element("path", { ...paint("grid"), stroke: "currentColor", fill: "none", d: lines.join("") }),
    element(
      "g",
      { ...paint("muted"), fill: "currentColor", "text-anchor": "middle" },
      ...x.ticks.map((tick) =>
        textElement("text", formatTick(tick), { x: x.toPixels(tick), y: bottom + 17 }),
      ),
      ...y.ticks.map((tick) =>
        textElement("text", formatTick(tick), { x: left - 7, y: y.toPixels(tick) + 4, "text-anchor": "end" }),
      ),
      textElement("text", x.label, { x: (left + right) / 2, y: bottom + 35 }),
      textElement("text", y.label, {
        transform: `translate(${left - 39} ${(top + bottom) / 2}) rotate(-90)`,
      }),
    ),
  ].join("");
}

/** A nested viewport clips without an id, so that any number of plots can share a page. */
export function clipped({ left, right, top, bottom }: Area, margin: number, ...children: string[]): string {
  const box = {
    x: left - margin,
    y: top - margin,
    width: right - left + 2 * margin,
    height: bottom - top + 2 * margin,
  };
  return element(
    "svg",
    { ...box, viewBox: Object.values(box).join(" "), "aria-hidden": "true" },
    ...children,
  );
}

/** Puts a title above `body` and a legend below it. The result works as a file, and inside a page. */
export function assemble(
  title: string,
  [width, bodyHeight]: [number, number],
  body: string,
  entries: LegendEntry[],
): string {
  const titleLines = wrapWords(title, (width - 24) / CHARACTER_PIXELS.title);
  const top = 12 + LINE_PIXELS * titleLines.length;
  const legend = drawLegend(entries, width);
  const height = top + bodyHeight + legend.height;
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      role: "img",
      "aria-label": title,
      "font-family": "Inter, system-ui, sans-serif",
      "font-size": 12,
    },
    element("style", {}, DARK_STYLE),
    element("rect", { ...paint("paper"), fill: "currentColor", width, height, rx: 8 }),
    element(
      "g",
      { ...paint("ink"), fill: "currentColor" },
      ...titleLines.map((line, at) =>
        textElement("text", line, { x: 12, y: 21 + LINE_PIXELS * at, "font-size": 14, "font-weight": 600 }),
      ),
      element("g", { transform: `translate(0 ${top})` }, body),
      element("g", { transform: `translate(0 ${top + bodyHeight})` }, legend.markup),
    ),
  );
}
