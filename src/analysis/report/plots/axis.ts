import { scaleLinear, scaleLog } from "d3-scale";

export interface Axis {
  /** With its unit, such as "Frequency (Hz)". */
  label: string;
  scale?: "linear" | "log";
  /** From left to right, or from bottom to top. By default it fits the data. */
  range?: readonly [number, number];
}

/** An axis laid out on the page. */
export interface Ruler {
  label: string;
  toPixels(value: number): number;
  ticks: number[];
}

const LOG_STEPS = [[1, 2, 3, 4, 5, 6, 7, 8, 9], [1, 2, 5], [1, 3], [1]];

export const fitsAxis = ({ scale }: Axis, value: number): boolean =>
  Number.isFinite(value) && (scale !== "log" || value > 0);

export function formatTick(value: number): string {
  const size = Math.abs(value);
  const text = (scaled: number): string => String(Number(scaled.toPrecision(6)));
  if (size >= 1e6 || (size > 0 && size < 1e-4)) return Number(text(value)).toExponential().replace("e+", "e");
  return (size >= 1000 ? `${text(value / 1000)}k` : text(value)).replace("-", "−");
}

/** The finest round steps that give at most `count` ticks. */
function logTicks(low: number, high: number, count: number): number[] {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, at) => first + at);
  const choices = LOG_STEPS.map((steps) =>
    decades
      .flatMap((decade) => steps.map((step) => Number(`${step}e${decade}`)))
      .filter((tick) => tick >= low && tick <= high),
  );
  if (choices[0].length < 3) return scaleLinear([low, high], [0, 1]).ticks(count / 2);
  const coarsest = choices[choices.length - 1];
  return (
    choices.find((ticks) => ticks.length <= count) ??
    coarsest.filter((_, at) => at % Math.ceil(coarsest.length / count) === 0)
  );
}

function extentOf(axis: Axis, values: readonly number[]): [number, number] {
  const usable = values.filter((value) => fitsAxis(axis, value));
  const low = usable.reduce((a, b) => Math.min(a, b), usable[0] ?? 1);
  const high = usable.reduce((a, b) => Math.max(a, b), low);
  if (high - low > 1e-9 * Math.abs(high) + 1e-100) return [low, high];
  return axis.scale === "log" ? [low / 2, high * 2] : [low - 1, high + 1];
}

export function createRuler(
  axis: Axis,
  values: readonly number[],
  pixels: [number, number],
  pixelsPerTick: number,
): Ruler {
  const count = Math.max(2, Math.round(Math.abs(pixels[1] - pixels[0]) / pixelsPerTick));
  const domain = axis.range ?? extentOf(axis, values);
  if (axis.scale === "log") {
    const ticks = logTicks(Math.min(...domain), Math.max(...domain), count + 2);
    return { label: axis.label, toPixels: scaleLog(domain, pixels), ticks };
  }
  const scale = scaleLinear(domain, pixels);
  if (!axis.range) scale.nice(count);
  return { label: axis.label, toPixels: scale, ticks: scale.ticks(count) };
}
