/**
 * Sweeps, and the responses in their recording. Start with {@link planSweeps}.
 *
 * @module earfield/measure
 */

export { analyzeRecording, type Measurement } from "./measurement/analyze-recording.ts";
export type { Recording } from "./measurement/deconvolve.ts";
export { findTakes } from "./measurement/one-microphone/find-takes.ts";
export { analyzeEarTakes } from "./measurement/one-microphone/join-ears.ts";
export { separationAtEar } from "./measurement/one-microphone/separation-at-ear.ts";
export { type EarTake, judgeEarTake } from "./measurement/one-microphone/take.ts";
export { planSweeps, type SweepOptions, type SweepPlan } from "./measurement/plan.ts";
export { measuredSeparation } from "./measurement/separation.ts";
export { sweepSignals } from "./measurement/sweep.ts";
export { measurementToSofa } from "./measurement/to-sofa.ts";
export type { Verdict } from "./measurement/verdict.ts";
