/**
 * Reports, placement, plots and scores. Start with {@link analyzeRig}.
 *
 * @module earfield/analysis
 */

export { type AnalysisOptions, analyzeRig } from "./analysis/analyze.ts";
export { cupWarnings } from "./analysis/cup-warnings.ts";
export type { Analysis, SpeakerAnalysis } from "./analysis/figures.ts";
export type { HeadphoneAnalysis } from "./analysis/headphone-figures.ts";
export { type CupLayout, type CupLayoutOptions, layOutCup } from "./analysis/layout/layout.ts";
export { type Placement, type PlacementOptions, placeSpeakers } from "./analysis/place/place.ts";
export { htmlReport } from "./analysis/report/html.ts";
export { contourPath, type Field } from "./analysis/report/plots/contours.ts";
export { type LinePlot, linePlot, type Series } from "./analysis/report/plots/line-plot.ts";
export { type MapPlot, mapPlot } from "./analysis/report/plots/map-plot.ts";
export { reportSections } from "./analysis/report/report.ts";
export type { ReportSection } from "./analysis/report/section.ts";
export { computeResponse, type Response as RigResponse } from "./analysis/response.ts";
export {
  type Direction,
  type LocalisationAnswer,
  type LocalisationScores,
  scoreLocalisation,
  toInterauralPolar,
} from "./analysis/scores/localisation.ts";
