import type { EarAnalysis } from "../scores/ear.ts";
import { type EarErrors, SOURCE_METRES } from "../scores/ear-score.ts";
import type { ReportSection } from "./section.ts";
import { formatDb } from "./wording.ts";

const itdText = (errors: EarErrors): string =>
  `${errors.itdErrorMicroseconds.toFixed(1)} µs (${errors.itdErrorPercent.toFixed(1)}%)`;

export function earSection(ear: EarAnalysis): ReportSection {
  const { withSpread } = ear;
  const curves = [ear.levelErrorDb, withSpread.levelErrorDb, ear.ildErrorDb, withSpread.ildErrorDb];
  return {
    id: "ear",
    title: "At the canal of an ear that the design never saw",
    paragraphs: [
      `Simulated on ${ear.cutFromHead ? "the left pinna cut from the head" : "the ear"} in your mesh (${ear.triangles} triangles), and on its mirror image. The errors are against a real source ${SOURCE_METRES} m away, as means over ${ear.directions} directions. Spread puts each driver off by up to ±1 dB and ±5°.`,
      `ITD error: ${itdText(ear)}, or ${itdText(withSpread)} with spread.`,
    ],
    table: [
      ["Frequency", "Level error", "With spread", "ILD error", "With spread"],
      ...ear.frequenciesHz.map((frequencyHz, bin) => [
        `${frequencyHz} Hz`,
        ...curves.map((curve) => formatDb(curve[bin], 2)),
      ]),
    ],
  };
}
