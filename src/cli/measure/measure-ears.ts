import { SEPARATION_BANDS_HZ } from "../../analysis/scores/measures.ts";
import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import { LIMITS } from "../../limits.ts";
import { mean } from "../../math/scalar.ts";
import { checkRecordingSize, type Measurement } from "../../measurement/analyze-recording.ts";
import type { Recording } from "../../measurement/deconvolve.ts";
import { findTakes } from "../../measurement/one-microphone/find-takes.ts";
import {
  analyzeEarTakes,
  checkOneListener,
  EARS,
  figuresOfEars,
} from "../../measurement/one-microphone/join-ears.ts";
import { separationAtEar } from "../../measurement/one-microphone/separation-at-ear.ts";
import { analyzeTake, type EarTake } from "../../measurement/one-microphone/take.ts";
import type { SweepPlan } from "../../measurement/plan.ts";
import type { measuredSeparation } from "../../measurement/separation.ts";
import { withRig } from "../../node/files/open-rig.ts";
import { type WavInput, withWavInput } from "../../node/files/process-wav.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { type ChannelFlags, chooseChannels, readChannels } from "./read-recording.ts";

export interface EarFlags extends ChannelFlags {
  leftEar?: string;
  rightEar?: string;
  bothEars?: string;
}

/** The left ear's file and the right's, or the one that holds both, or none if `recordings` are given instead. */
export function earFilesOf(
  { leftEar, rightEar, bothEars, fixedChannel }: EarFlags,
  recordings: string[],
): string[] {
  const apart = [leftEar, rightEar].filter((path) => path !== undefined);
  const together = bothEars === undefined ? [] : [bothEars];
  const ways = [recordings, apart, together].filter(({ length }) => length > 0).length;
  if (ways !== 1) {
    throw new EarfieldError(
      `${ways === 0 ? "There is no recording" : "The recordings are given in more than one way"}. Give either --left-ear and --right-ear, or --both-ears, or a file with a channel for each microphone.`,
    );
  }
  if (apart.length === 1) {
    const missing = leftEar === undefined ? "left" : "right";
    throw new EarfieldError(`There is no recording of the ${missing} ear. Add --${missing}-ear.`);
  }
  if (fixedChannel && recordings.length === 0)
    throw new EarfieldError("Takes from one microphone need no fixed one. Leave out --fixed-channel.");
  return [...apart, ...together];
}

function readRecording(path: string, plan: SweepPlan, flags: ChannelFlags): Promise<Recording> {
  const read = (input: WavInput): Promise<Recording> => {
    const chosen = chooseChannels(input, flags);
    checkRecordingSize(plan, input.header.sampleRate, chosen.length, input.header.frames);
    return readChannels(input, chosen);
  };
  return withWavInput(path, read, LIMITS.maxRecordingSamples);
}

/** The left ear's, then the right's. */
async function readTakes(paths: string[], plan: SweepPlan, flags: ChannelFlags): Promise<Recording[]> {
  const first = await readRecording(paths[0], plan, flags);
  if (paths.length > 1) return [first, await readRecording(paths[1], plan, flags)];
  const takes = findTakes(plan, first);
  if (takes.length === EARS.length) return takes;
  throw new EarfieldError(
    `${paths[0]} holds ${counted(takes.length, "take")} of these sweeps, and --both-ears needs two. Play the whole sweep file once for the left ear and once for the right, or give --left-ear and --right-ear a file each.`,
  );
}

export type Outcome = Measurement & { bands?: ReturnType<typeof measuredSeparation> };

/** The separation that a sweep through the filters reached, as the mean of the ears. The responses are not joined. */
function checkFilters(plan: SweepPlan, takes: EarTake[]): Outcome {
  const analysed = takes.map((take) => analyzeTake(plan, take));
  const atEars = takes.map((take) => separationAtEar(plan, take));
  const judged = analysed.map((take, ear) => ({ ...take, verdict: atEars[ear].verdict }));
  return {
    ...figuresOfEars(plan, judged),
    responses: plan.swept.map((_, input) => analysed.map(({ responses }) => responses[input])),
    bands: atEars[0].separationDb[0].map((_, band) => {
      const [lowHz, highHz] = SEPARATION_BANDS_HZ[band];
      return { lowHz, highHz, separationDb: mean(atEars.map(({ separationDb }) => separationDb[0][band])) };
    }),
  };
}

/** Throws if the takes are unusable. */
export async function measureEars(
  rigArgument: string,
  paths: string[],
  { plan, isThroughFilters }: { plan: SweepPlan; isThroughFilters: boolean },
  flags: ChannelFlags,
): Promise<Outcome> {
  const rig = await withRig(rigArgument, async (rig) => rig);
  checkOneListener(rig);
  const recordings = await readTakes(paths, plan, flags);
  const takes = EARS.map((ear, at) => ({ ear, recording: recordings[at] }));
  const measurement = isThroughFilters
    ? checkFilters(plan, takes)
    : await withRig(rigArgument, (rig, options) => analyzeEarTakes(plan, takes, rig, options));
  const { grade, problems } = measurement.verdict;
  if (grade === "unusable") {
    const files = `${paths.join(" and ")} ${paths.length > 1 ? "are" : "is"}`;
    throw new EarfieldError(`${files} unusable. ${problems.join(" ")}`);
  }
  reportWarnings(problems);
  return measurement;
}
