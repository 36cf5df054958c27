export { type Analysis, type AnalysisOptions, analyzeRig } from "./analysis/analyze.ts";
export { type LinePlot, linePlot, type Series } from "./analysis/plots/line-plot.ts";
export { type MapPlot, mapPlot } from "./analysis/plots/map-plot.ts";
export { computeResponse } from "./analysis/response.ts";
