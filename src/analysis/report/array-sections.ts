import type { Vector3 } from "../../geometry/vector.ts";
import { indices } from "../../math/samples.ts";
import type { ArrayFigures, Beams } from "../figures.ts";
import { linePlot, type Series } from "./plots/line-plot.ts";
import { mapPlot } from "./plots/map-plot.ts";
import type { Plot, ReportSection } from "./section.ts";
import { earName, formatHz } from "./wording.ts";

const BEAM_RANGE_DB = [-30, 0] as const;
const FIELD_LEVELS_DB = [-18, -12, -6, 0, 6];
const MAX_MAP_PIXELS = 480;

const loudest = (levels: readonly (number | null)[]): number =>
  levels.reduce<number>((most, level) => Math.max(most, level ?? most), -Infinity);

function beamPlot(
  { directionsDeg, earsDeg }: Beams,
  { frequencyHz, levelsDb }: Beams["patterns"][number],
): Plot {
  const peakDb = loudest(levelsDb.flat());
  const inputs = levelsDb.length;
  const series: Series[] = [
    ...levelsDb.map((levels, input) => ({
      label: earName(input, inputs).replace(/ear$/, "input"),
      x: directionsDeg,
      y: levels.map((level) => (level === null ? null : level - peakDb)),
    })),
    ...earsDeg.map(
      (earDeg, ear): Series => ({
        label: earsDeg.length === 2 ? earName(ear, 2) : "",
        x: [earDeg, earDeg],
        y: BEAM_RANGE_DB,
        style: "dashed",
        colour: ear % inputs,
      }),
    ),
  ];
  // Shorter waves make narrower lobes, which need a closer look.
  const widestEarDeg = Math.max(...earsDeg.map(Math.abs));
  const reachDeg = frequencyHz < 2000 ? 90 : Math.min(90, 15 * Math.ceil(widestEarDeg / 7.5 + 1));
  return (width) =>
    linePlot({
      title: `Beams at ${formatHz(frequencyHz)}`,
      width,
      x: { label: "Direction from the array, toward the listener's right (°)", range: [-reachDeg, reachDeg] },
      y: { label: "Level (dB)", range: BEAM_RANGE_DB },
      series,
    });
}

/** Seen from above with the front at the top, so the rig's y runs leftward and its x upward. */
function fieldPlot(array: ArrayFigures, { frequencyHz, map }: ArrayFigures["fields"][number]): Plot {
  const [{ centre: seat, radius: headRadius }] = array.heads;
  const onPlan = ([front, left]: Vector3) => ({ x: 100 * (seat[1] - left), y: 100 * (front - seat[0]) });
  const reach = headRadius + Math.abs(map.xs[1] - map.xs[0]);
  const referenceDb = loudest(
    map.values.flatMap((row, at) =>
      row.filter((_, column) => Math.hypot(map.xs[column] - seat[0], map.ys[at] - seat[1]) <= reach),
    ),
  );
  const xs = map.ys.map((left) => onPlan([0, left, 0]).x);
  const ys = map.xs.map((front) => onPlan([front, 0, 0]).y);
  const relative = (level: number | null): number | null => (level === null ? null : level - referenceDb);
  return (width) =>
    mapPlot({
      title: `The left input at ${formatHz(frequencyHz)}, from above`,
      width: Math.min(width, MAX_MAP_PIXELS),
      x: { label: "To the right of the seat (cm)", range: [Math.min(...xs), Math.max(...xs)] },
      y: { label: "In front of the seat (cm)" },
      xs,
      ys,
      values: indices(ys.length).map((front) => map.values.map((row) => relative(row[front]))),
      levels: FIELD_LEVELS_DB,
      unit: "dB",
      markers: [...array.drivers, ...array.ears].map(onPlan),
      circles: [...array.spheres, ...array.heads].map(({ centre, radius }) => ({
        ...onPlan(centre),
        radius: 100 * radius,
      })),
      isToScale: true,
    });
}

export function arraySections(array: ArrayFigures): ReportSection[] {
  const { beams, fields, spheres } = array;
  const bodies = spheres.length > 0 ? " Each driver's own baffle or cabinet is." : "";
  const field = {
    id: "field",
    title: "Sound field",
    paragraphs: [
      `The level of the left input at head height, relative to the loudest place where the head would be. The head is only outlined: it is not in the field.${bodies} The filters count on the head's shadow, so the quiet zone need not fall exactly on the other ear.`,
    ],
    plots: fields.map((one) => fieldPlot(array, one)),
  };
  if (!beams) return [field];
  return [
    {
      id: "beams",
      title: "Beams",
      paragraphs: [
        `The level of each input, with its cancellation, on an arc through the seat, ${beams.radiusMetres.toFixed(2)} m from the array's centre. Dashed lines mark the ears' directions. No head is in the way.`,
      ],
      plots: beams.patterns.map((pattern) => beamPlot(beams, pattern)),
    },
    field,
  ];
}
