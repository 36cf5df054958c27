import { designFilters, type LoadOptions, type Rig } from "earfield";
import { analyzeRig } from "earfield/analysis";
import {
  analyzeEarTakes,
  type EarTake,
  findTakes,
  judgeEarTake,
  measurementToSofa,
  type Recording,
  type SweepPlan,
  separationAtEar,
  type Verdict,
} from "earfield/measure";
import { ofSpeakers } from "../../rig/kinds.ts";

export const cutTakes = ({ plan, recording }: { plan: SweepPlan; recording: Recording }): Recording[] =>
  findTakes(plan, recording);

export const judgeTake = ({ plan, take, rig }: { plan: SweepPlan; take: EarTake; rig: Rig }): Verdict =>
  judgeEarTake(plan, take, rig);

export const judgeCheck = (request: { plan: SweepPlan; take: EarTake }): ReturnType<typeof separationAtEar> =>
  separationAtEar(request.plan, request.take);

/** There is no file if the takes cannot be used. */
export async function joinEars(
  { plan, takes, rig }: { plan: SweepPlan; takes: EarTake[]; rig: Rig },
  options: LoadOptions,
): Promise<{ verdict: Verdict; sofa?: Uint8Array }> {
  const measurement = await analyzeEarTakes(plan, takes, rig, options);
  const { verdict } = measurement;
  return verdict.grade === "unusable"
    ? { verdict }
    : { verdict, sofa: await measurementToSofa(measurement, rig) };
}

export interface Weighed {
  delayMs: number;
  /** What to expect, for each band. */
  separationDb: readonly number[];
  plainSeparationDb: readonly number[];
  warnings: string[];
}

/** What a rig's filters cost in delay, and what they should give for it. */
export async function weighFilters(rig: Rig, options: LoadOptions): Promise<Weighed | undefined> {
  const { delayFrames, sampleRate, warnings } = await designFilters(rig, options);
  const expected = ofSpeakers(await analyzeRig(rig, options))?.expected;
  if (!expected) return undefined;
  const { separationDb, plainSeparationDb } = expected;
  return { delayMs: (1000 * delayFrames) / sampleRate, separationDb, plainSeparationDb, warnings };
}
