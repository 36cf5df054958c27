import type { EarAnalysis } from "../scores/ear.ts";
import { type EarErrors, SOURCE_METRES } from "../scores/ear-score.ts";
import { earPlot } from "./plots/ear-plot.ts";
import type { ReportSection } from "./section.ts";
import { formatDb } from "./wording.ts";

const itdText = (errors: EarErrors): string =>
  `${errors.itdErrorMicroseconds.toFixed(1)} µs (${errors.itdErrorPercent.toFixed(1)}%)`;

const counted = (count: number, name: string): string => `${count} ${name}${count === 1 ? "" : "s"}`;

function scanText({
  kind,
  unit,
  side,
  recognised,
  canal,
  holesFilled,
  piecesDropped,
}: EarAnalysis["scan"]): string {
  const decimals = { millimetres: 1, centimetres: 2, inches: 2, metres: 4 }[unit];
  return [
    recognised
      ? `Your mesh is ${kind === "head" ? "a head" : `a ${side} ear`}, in ${unit}.`
      : `No human pinna was recognised in your mesh, so it was taken as ${kind === "head" ? "a head" : "an ear"} in ${unit}, on its own axes.`,
    `The ${kind === "head" ? `${side} ` : ""}canal is at ${canal.map((part) => Number(part.toFixed(decimals)))} in the mesh's frame.`,
    ...(holesFilled + piecesDropped > 0
      ? [
          `It was mended by filling ${counted(holesFilled, "hole")} and dropping ${counted(piecesDropped, "stray piece")}.`,
        ]
      : []),
  ].join(" ");
}

function checkText({ frequencyHz, onHeadDb, inCupDb, designDb, fault }: EarAnalysis["check"]): string {
  const verdict = {
    none: "The solver and the design both pass.",
    solver:
      "The solver fails on this mesh, so these errors say nothing about the design. Look for surfaces that cross or nearly touch, and check the canal's place.",
    design: `The solver passes, so the error of ${formatDb(designDb, 2)} there is the design's. Check the cup's lining, the drivers and the control points.`,
  }[fault];
  return `At ${frequencyHz} Hz an ear should change almost nothing. This ear changes the level by ${formatDb(Math.abs(onHeadDb), 2)} on the head and ${formatDb(Math.abs(inCupDb), 2)} in the cup. ${verdict}`;
}

export function earSection(ear: EarAnalysis): ReportSection {
  const { withSpread } = ear;
  const curves = [ear.levelErrorDb, withSpread.levelErrorDb, ear.ildErrorDb, withSpread.ildErrorDb];
  return {
    id: "ear",
    title: "At the canal of an ear that the design never saw",
    paragraphs: [
      scanText(ear.scan),
      `Simulated on ${ear.cutFromHead ? `the ${ear.scan.side} pinna cut from the head` : "the ear"} in your mesh (${ear.triangles} triangles), and on its mirror image. The errors are against a real source ${SOURCE_METRES} m away, as means over ${ear.directions} directions. Spread puts each driver off by up to ±1 dB and ±5°.`,
      checkText(ear.check),
      `ITD error: ${itdText(ear)}, or ${itdText(withSpread)} with spread.`,
    ],
    plots: (["side", "behind"] as const).map(
      (view) => (width) => earPlot(ear.seat, ear.canal, ear.scan.side, view, width),
    ),
    table: [
      ["Frequency", "Level error", "With spread", "ILD error", "With spread"],
      ...ear.frequenciesHz.map((frequencyHz, bin) => [
        `${frequencyHz} Hz`,
        ...curves.map((curve) => formatDb(curve[bin], 2)),
      ]),
    ],
  };
}
