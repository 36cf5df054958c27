import { indices } from "../../math/samples.ts";
import type { Figures, SweetSpot } from "../figures.ts";
import { type LinePlot, linePlot, type Series } from "./plots/line-plot.ts";
import { mapPlot } from "./plots/map-plot.ts";
import type { Plot } from "./section.ts";
import { earName } from "./wording.ts";

type Curve = Omit<Series, "x">;

const MAP_LEVELS_DB = [5, 10, 15, 20, 25];
const MAX_MAP_PIXELS = 440;
/** Where no speaker plays, levels fall without limit and would flatten the rest. */
const FLOOR_DB = -30;

function spectrumPlot({ frequenciesHz }: Figures, title: string, y: LinePlot["y"], curves: Curve[]): Plot {
  const series = curves.map((curve) => ({ ...curve, x: frequenciesHz }));
  return (width) => linePlot({ title, width, x: { label: "Frequency (Hz)", scale: "log" }, y, series });
}

/** Whole fives that hold the values, and `least` too, so that a flat curve looks flat. */
function decibelAxis(label: string, values: number[], least: [number, number]): LinePlot["y"] {
  const low = Math.max(FLOOR_DB, Math.min(least[0], ...values));
  const high = Math.max(least[1], ...values);
  return { label: `${label} (dB)`, range: [5 * Math.floor(low / 5 + 0.02), 5 * Math.ceil(high / 5)] };
}

export function separationPlots(figures: Figures): Plot[] {
  const { ears, listeningHead } = figures;
  const everything = ears.flatMap((ear) => [...ear.separationDb, ...ear.plainSeparationDb]);
  const axis = decibelAxis("Separation", everything, [0, 20]);
  return [
    spectrumPlot(figures, `Separation, heard by ${listeningHead}`, axis, [
      { label: "With filters", y: figures.separationDb },
      { label: "Without", y: figures.plainSeparationDb, style: "dashed", colour: 7 },
    ]),
    spectrumPlot(
      figures,
      "At each ear, with filters",
      axis,
      ears.map(({ separationDb }, ear) => ({
        label: earName(ear, ears.length),
        y: separationDb,
        // In a symmetric rig, each of the later curves lies on an earlier one.
        style: ear < ears.length / 2 ? "line" : "dashed",
      })),
    ),
  ];
}

export function colourationPlot(figures: Figures): Plot {
  const { side, centre } = figures.colourationCurvesDb;
  const axis = decibelAxis("Change", [...side, ...centre], [-5, 5]);
  return spectrumPlot(figures, "Change in level at the left ear", axis, [
    { label: "Sound at the side", y: side },
    { label: "Sound in the centre", y: centre },
  ]);
}

export function boostPlot(figures: Figures): Plot {
  const axis = decibelAxis("Boost", figures.boostCurveDb, [0, 10]);
  return spectrumPlot(figures, "The hardest-driven speaker", axis, [{ label: "", y: figures.boostCurveDb }]);
}

export function conditionPlot(figures: Figures): Plot {
  const { curve } = figures.condition;
  const range = [1, Math.max(10, ...curve.map((value) => 1.2 * (value ?? 1)))] as const;
  const axis = { label: "Condition number", scale: "log", range } as const;
  return spectrumPlot(figures, "Condition number of the plant", axis, [{ label: "", y: curve }]);
}

/** Seen from above with the front at the top, so the rig's y runs leftward and its x upward. */
export function sweetSpotPlot({ map, seat }: SweetSpot, title: string): Plot {
  const xs = map.ys.map((left) => 100 * (seat[1] - left));
  const ys = map.xs.map((front) => 100 * (front - seat[0]));
  return (width) =>
    mapPlot({
      title,
      width: Math.min(width, MAX_MAP_PIXELS),
      x: { label: "To the right of the seat (cm)", range: [Math.min(...xs), Math.max(...xs)] },
      y: { label: "In front of the seat (cm)" },
      xs,
      ys,
      values: indices(ys.length).map((front) => map.values.map((row) => row[front])),
      levels: MAP_LEVELS_DB,
      unit: "dB",
      markers: [{ x: 0, y: 0 }],
      isToScale: true,
    });
}
