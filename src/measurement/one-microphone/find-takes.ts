import { checkRecording } from "../analyze-recording.ts";
import type { Recording } from "../deconvolve.ts";
import { locateEvery } from "../locate.ts";
import type { SweepPlan } from "../plan.ts";
import { LOWEST_TAKE_RATE_HZ } from "./take.ts";

/** Cuts one long recording into its takes of a plan's sweeps, in order of time. Whatever lies between is left out. */
export function findTakes(plan: SweepPlan, recording: Recording): Recording[] {
  checkRecording(plan, recording, LOWEST_TAKE_RATE_HZ);
  const { sampleRate, channels } = recording;
  return locateEvery(plan, recording).map(({ startFrame }) => {
    const first = startFrame - Math.round(plan.sweeps[0].startSeconds * sampleRate);
    const end = first + Math.ceil((plan.frames / plan.sampleRate) * sampleRate);
    return { sampleRate, channels: channels.map((samples) => samples.slice(Math.max(0, first), end)) };
  });
}
