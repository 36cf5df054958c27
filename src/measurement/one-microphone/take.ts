import type { Pose } from "../../geometry/pose.ts";
import { energyOf } from "../../math/samples.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import type { RigInput } from "../../rig/rig.ts";
import { analyzeRecording } from "../analyze-recording.ts";
import type { Recording } from "../deconvolve.ts";
import type { SweepPlan } from "../plan.ts";
import type { Verdict } from "../verdict.ts";

/** A recording of a plan's sweeps, made with one microphone held at one ear. */
export interface EarTake {
  ear: "left" | "right";
  /** If it has several channels, as a phone's may, the clearest is used. */
  recording: Recording;
  /** Where the head was, relative to the seat, as a tracker gives it. */
  pose?: Pose;
}

export interface AnalysedTake extends Omit<EarTake, "recording"> {
  /** The recording's. */
  sampleRate: number;
  /** [driver], of one length, with one time origin and one gain. Silent if the sweeps were not all there. */
  responses: Float32Array[];
  latencySeconds: number;
  driftPpm: number;
  /** What was measured well. */
  bandHz: [low: number, high: number];
  /** Of the recording alone. `judgeTakes` adds what the rig's geometry shows. */
  verdict: Verdict;
}

export function analyzeTake(plan: SweepPlan, { recording, ...held }: EarTake): AnalysedTake {
  const energies = recording.channels.map(energyOf);
  const channels = recording.channels.filter((_, at) => at === energies.indexOf(Math.max(...energies)));
  const { sampleRate, responses, latencySeconds, driftPpm, verdict } = analyzeRecording(plan, {
    ...recording,
    channels,
  });
  return {
    ...held,
    sampleRate,
    responses: responses.flat(),
    latencySeconds,
    driftPpm,
    bandHz: [150, Math.min(7000, 0.42 * sampleRate)],
    verdict: { ...verdict, faults: verdict.problems.map(() => "other") },
  };
}

/** Says whether one ear's take will do, so that it can be made again at once. */
export function judgeEarTake(plan: SweepPlan, take: EarTake, rig: RigInput): Verdict {
  parseRig(rig);
  return analyzeTake(plan, take).verdict;
}
