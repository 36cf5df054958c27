import { analyzeRig, reportSections } from "../../src/analysis.ts";

const WIDTH_PIXELS = 640;
const PREAMBLE = "<!-- biome-ignore-all lint/a11y/noSvgWithoutTitle: the inner svg only clips -->";

/** One plot from the report of `earfield analyze PRESET --playback sphere`. */
async function reportPlot(preset: string, sectionId: string, index: number): Promise<string> {
  const sections = reportSections(await analyzeRig(preset, { playback: "sphere" }));
  const plot = sections.find(({ id }) => id === sectionId)?.plots?.[index];
  if (!plot) throw new Error(`The report on ${preset} has no plot ${index} in the section "${sectionId}".`);
  return `${PREAMBLE}\n${plot(WIDTH_PIXELS)}\n`;
}

export const plots = {
  separation: () => reportPlot("desktop", "separation", 0),
  "beam-pattern": () => reportPlot("circular-array", "beams", 1),
};
