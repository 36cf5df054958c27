import { millimetres } from "../../geometry/millimetres.ts";
import { counted } from "../../io/counted.ts";
import { mean } from "../../math/scalar.ts";
import type {
  CupErrors,
  CupSummary,
  HeadphoneAnalysis,
  PlaneFigures,
  PlaneName,
} from "../headphone-figures.ts";
import { holdsToHz, meanOverDirections, offMedian } from "../scores/cup-errors.ts";
import type { Axis } from "./plots/axis.ts";
import { linePlot, type Series } from "./plots/line-plot.ts";
import { mapPlot } from "./plots/map-plot.ts";
import type { Plot, ReportSection } from "./section.ts";
import { formatBand, formatDb, formatHz } from "./wording.ts";

const BAND_EDGES_HZ = [0, 2000, 4000, 6000, 8000, 10_000];
const PLANES: Record<PlaneName, { title: string; axis: string }> = {
  horizontal: { title: "Horizontal", axis: "From the front, leftward (°)" },
  median: { title: "Median", axis: "From the front, upward (°)" },
  frontal: { title: "Frontal", axis: "From the left, upward (°)" },
};
const FREQUENCY_AXIS = { label: "Frequency (Hz)" };

interface Measure {
  key: keyof CupErrors<unknown>;
  name: string;
  unit?: "dB";
  /** The contours of its maps. */
  levels: number[];
}

const LEAST_SQUARES: Measure = { key: "leastSquaresError", name: "E_LS", levels: [0.1, 0.2, 0.5, 0.75, 1] };
const LEVEL: Measure = { key: "canalErrorDb", name: "Level error", unit: "dB", levels: [0.5, 1, 2, 3, 6] };
const ILD: Measure = { ...LEVEL, key: "ildErrorDb", name: "ILD error" };

const describeCup = ({ drivers, cupRadius, reflection, isMeasured }: CupSummary): string =>
  isMeasured
    ? `a measured cup with ${counted(drivers, "driver")}`
    : `a simulated cup of ${millimetres(cupRadius)} radius, with ${counted(drivers, "driver")} and reflection ${reflection}`;

const sidePlanes = ({ planes }: HeadphoneAnalysis): PlaneFigures[] =>
  planes.filter(({ name }) => name !== "median");

function spectrumPlot(title: string, y: Axis, series: Series[]): Plot {
  return (width) => linePlot({ title, width, x: FREQUENCY_AXIS, y, series });
}

/** A table by band, a curve for each plane, and a map of each. `more` curves join the first two. */
function breakdown(
  analysis: HeadphoneAnalysis,
  { key, name, unit, levels }: Measure,
  more: { label: string; y: number[] }[] = [],
): Pick<ReportSection, "table" | "plots"> {
  const { frequenciesHz } = analysis;
  const planes = key === "ildErrorDb" ? sidePlanes(analysis) : analysis.planes;
  const curves = planes.map((plane) => ({
    label: PLANES[plane.name].title,
    y: meanOverDirections(key === "ildErrorDb" ? offMedian(plane, plane[key]) : plane[key]),
    // In a symmetric cup, this curve lies on the horizontal one.
    style: plane.name === "frontal" ? ("dashed" as const) : undefined,
  }));
  const bands = BAND_EDGES_HZ.slice(1)
    .map((highHz, at) => ({ lowHz: BAND_EDGES_HZ[at], highHz }))
    .filter(({ lowHz }) => frequenciesHz.some((hz) => hz > lowHz));
  const cells = (curve: number[]): string[] =>
    bands
      .map(({ lowHz, highHz }) =>
        curve.filter((_, at) => frequenciesHz[at] > lowHz && frequenciesHz[at] <= highHz),
      )
      .map((values) => (unit ? formatDb(mean(values), 2) : mean(values).toFixed(3)));
  const maps = planes.map(
    (plane): Plot =>
      (width) =>
        mapPlot({
          title: `${name}, ${plane.name} plane`,
          width,
          height: 270,
          x: FREQUENCY_AXIS,
          y: { label: PLANES[plane.name].axis },
          xs: frequenciesHz,
          ys: [...plane.anglesDeg, 360],
          values: [...plane[key], plane[key][0]],
          levels,
          unit,
        }),
  );
  const series = [...curves, ...more].map((curve) => ({ ...curve, x: frequenciesHz }));
  return {
    table: [["", ...bands.map(formatBand)], ...series.map(({ label, y }) => [label, ...cells(y)])],
    plots: [
      spectrumPlot(`${name}, mean over directions`, { label: unit ? `Error (${unit})` : name }, series),
      ...maps,
    ],
  };
}

function cupSection(analysis: HeadphoneAnalysis): ReportSection {
  const { designCup, playbackCup, isDesignCup, sourceDistanceMetres } = analysis;
  return {
    id: "heads",
    title: "What was scored",
    paragraphs: [
      `The finished filters, in ${describeCup(playbackCup)}, against a source ${sourceDistanceMetres} m from a simulated earless sphere.`,
      isDesignCup
        ? "This is the design's own cup, with perfectly matched drivers. A real one will do less well."
        : `The filters were designed for ${describeCup(designCup)}.`,
      "These figures have no ear in the cup. They leave out what a pinna scatters, and the wall sends back.",
    ],
  };
}

const upTo = (hertz: number): string =>
  hertz > 0 ? `up to ${formatHz(hertz)}` : "in no band from the bass up";

function controlSection(analysis: HeadphoneAnalysis): ReportSection {
  const { controlledHz, controlledError, playbackCup } = analysis;
  return {
    id: "control",
    title: "Control of the field",
    paragraphs: [
      `The layout controls the field ${upTo(controlledHz)}, judged by a mean E_LS under ${controlledError}. E_LS is the size of the error, relative to the sound, at the ${counted(playbackCup.controlPoints, "control point")}: 0 is exact, and silence scores 1.`,
    ],
    ...breakdown(analysis, LEAST_SQUARES),
  };
}

function levelSection(analysis: HeadphoneAnalysis): ReportSection {
  const { canalPoint, canalErrorDb, levelErrorDb, frequenciesHz } = analysis;
  const [within1, within3] = [1, 3].map((limitDb) => upTo(holdsToHz(frequenciesHz, canalErrorDb, limitDb)));
  return {
    id: "level-error",
    title: "Level error",
    paragraphs: [
      `At the control point nearest the left canal, ${millimetres(Math.hypot(...canalPoint))} from it. The mean over directions is under 1 dB ${within1}, and under 3 dB ${within3}.`,
    ],
    ...breakdown(analysis, LEVEL, [{ label: "All points", y: levelErrorDb }]),
  };
}

function itdSection(analysis: HeadphoneAnalysis): ReportSection {
  const { microseconds, percent } = analysis.worstItdError;
  const series = sidePlanes(analysis).map(({ name, anglesDeg, itdErrorMicroseconds }) => ({
    label: PLANES[name].title,
    x: anglesDeg,
    y: itdErrorMicroseconds,
  }));
  const axes = {
    x: { label: "Angle in the plane (°)", range: [0, 360] as const },
    y: { label: "Error (µs)" },
  };
  return {
    id: "itd-error",
    title: "Time difference between the ears (ITD)",
    paragraphs: [
      `From the phase up to 1 kHz. In no direction is it off by more than ${microseconds.toFixed(1)} µs, or ${percent.toFixed(2)}%.`,
    ],
    plots: [(width) => linePlot({ title: "ITD error", width, ...axes, series })],
  };
}

function conditionSection({ conditionNumbers, frequenciesHz }: HeadphoneAnalysis): ReportSection {
  const quoted = [
    0,
    frequenciesHz.findLastIndex((hz) => hz <= 1000),
    frequenciesHz.findLastIndex((hz) => hz <= 6000),
  ].map((at) => `${Number(conditionNumbers[at].toPrecision(2))} at ${formatHz(frequenciesHz[at])}`);
  return {
    id: "condition",
    title: "Condition number",
    paragraphs: [
      `How much an exact inverse of the cup would magnify errors: ${quoted.join(", ")}. The ideal is 1.`,
    ],
    plots: [
      spectrumPlot("Condition number of the cup", { label: "σmax / σmin", scale: "log" }, [
        { label: "", x: frequenciesHz, y: conditionNumbers },
      ]),
    ],
  };
}

export function headphoneSections(analysis: HeadphoneAnalysis): ReportSection[] {
  const { warnings, advice } = analysis;
  return [
    cupSection(analysis),
    ...(warnings.length > 0 ? [{ id: "warnings", title: "Warnings", paragraphs: warnings }] : []),
    controlSection(analysis),
    levelSection(analysis),
    {
      id: "ild-error",
      title: "Level difference between the ears (ILD)",
      paragraphs: ["Its error at the same point. In the median plane, symmetry leaves none."],
      ...breakdown(analysis, ILD),
    },
    itdSection(analysis),
    conditionSection(analysis),
    { id: "advice", title: "Advice", paragraphs: advice },
  ];
}
