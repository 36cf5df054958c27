import "uplot/dist/uPlot.min.css";
import "./FrequencyPlot.css";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";

export interface Curve {
  label: string;
  valuesDb: number[];
  /** The name of a colour token, such as `--accent`. */
  colour: string;
  isDashed?: boolean;
}

interface FrequencyPlotProps {
  label: string;
  frequenciesHz: number[];
  curves: Curve[];
}

const HEIGHT_PIXELS = 220;
const TICKS_HZ = [30, 100, 300, 1000, 3000, 10_000];

const formatHz = (hz: number): string =>
  hz < 1000 ? `${Math.round(hz)} Hz` : `${Number((hz / 1000).toFixed(1))} kHz`;

function plotOptions(host: HTMLElement, curves: Curve[]): uPlot.Options {
  // Looked up at each drawing, so that the canvas follows light and dark.
  const token = (name: string) => (): string => getComputedStyle(host).getPropertyValue(name);
  const axis: uPlot.Axis = {
    stroke: token("--muted"),
    font: `12px ${token("--font")()}`,
    grid: { stroke: token("--line"), width: 1 },
    ticks: { show: false },
  };
  return {
    width: host.clientWidth,
    height: HEIGHT_PIXELS,
    cursor: { y: false, drag: { x: false } },
    legend: { live: false },
    scales: {
      x: { time: false, distr: 3, range: (_, low, high) => [low, high] },
      y: { range: (_, low, high) => [Math.min(0, Math.floor(low)), 10 * Math.ceil(Math.max(high, 1) / 10)] },
    },
    axes: [
      {
        ...axis,
        size: 28,
        splits: (_, __, low, high) => TICKS_HZ.filter((hz) => hz >= low && hz <= high),
        filter: (_, splits) => splits,
        values: (_, splits) => splits.map(formatHz),
      },
      { ...axis, size: 48, values: (_, splits) => splits.map((db) => `${db} dB`) },
    ],
    series: [
      {},
      ...curves.map(({ label, colour, isDashed }) => ({
        label,
        stroke: token(colour),
        width: isDashed ? 1.5 : 2.5,
        dash: isDashed ? [5, 5] : undefined,
        points: { show: false },
      })),
    ],
  };
}

/** Levels in decibels against frequency, on a logarithmic axis. */
export function FrequencyPlot({ label, frequenciesHz, curves }: FrequencyPlotProps): JSX.Element {
  const hostRef = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const host = hostRef.current;
    if (!host) return;
    const plot = new uPlot(
      plotOptions(host, curves),
      [frequenciesHz, ...curves.map((curve) => curve.valuesDb)],
      host,
    );
    const resizes = new ResizeObserver(() =>
      plot.setSize({ width: host.clientWidth, height: HEIGHT_PIXELS }),
    );
    resizes.observe(host);
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    scheme.onchange = () => plot.redraw(false);
    return () => {
      scheme.onchange = null;
      resizes.disconnect();
      plot.destroy();
    };
  }, [frequenciesHz, curves]);
  return <div ref={hostRef} class="frequency-plot" role="img" aria-label={label} />;
}
