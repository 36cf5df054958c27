// One sitting with a microphone in hand: the takes, the filters and the check, with no key pressed between them.
import { signal } from "@preact/signals";
import { type Pose, parseRig, type Rig } from "earfield";
import { type EarTake, type Recording, sweepSignals, type Verdict } from "earfield/measure";
import type { Tracker } from "earfield/tracking";
import { JobWorker } from "../jobs/client.ts";
import { activity, type Begin } from "../measure/activity.ts";
import { applyMeasurement, fileNameAt, findKept, keepMeasurement } from "../measure/kept.ts";
import type { Studio } from "../measure/recording/studio.ts";
import type { Ear } from "../playback/ear-check.ts";
import type { Watch } from "../problems/solving.ts";
import { rig } from "../rig/rig.ts";
import { hasFile, measuredFiles, readRigFiles } from "../storage/files.ts";
import { headTracking } from "../tracking/tracking.ts";
import { EARS, isBetter, meanOfEars, missingEars, type Outcome, otherEar, type Posture } from "./progress.ts";
import { changeTo, countIn, DONE, STOPPED } from "./recording/cues.ts";
import { postureOf } from "./recording/posture.ts";
import { act, checkPlan, closeStudio, openStudio, playCue, SetbackError, takePlan } from "./sounds.ts";
import { forgetTakes, keepTake, prepareSweeps, progress, readTake, update } from "./state.ts";

/** Faults that mean the speakers fall silent once this computer's microphone is open. */
const OUTPUT_FAULTS = ["earbuds", "bluetooth", "missing"];
const FIRST_COUNT = 4;
/** Recording outlasts the sweeps by this, which covers even Bluetooth's delay out and back. */
const ROUND_TRIP_SECONDS = 0.6;

/** Where the microphone should be, for as long as the guide runs by itself. */
export const holding = signal<{ ear: Ear; isSweeping: boolean } | undefined>(undefined);
activity.subscribe((now) => {
  if (!now) holding.value = undefined;
});

/** Close it when the guide is left. */
export const worker = new JobWorker();

/** The tracker whose centre is the seat of the takes. */
let centred: Tracker | undefined;

function refuseUnusable({ grade, problems, faults = [] }: Verdict, what: string): void {
  if (grade !== "unusable") return;
  const suggestsPhone = progress.value.way === "browser" && faults.some((one) => OUTPUT_FAULTS.includes(one));
  throw new SetbackError({ what, cure: problems.join(" "), faults, suggestsPhone });
}

/** A mono input leaves the second channel silent. */
const toRecording = ({ sampleRate }: Studio, [first, second]: Float32Array[]): Recording => ({
  sampleRate,
  channels: second.some((sample, frame) => sample !== 0 && sample !== first[frame])
    ? [first, second]
    : [first],
});

/** Leads the microphone to `ear`. The title stays through the sweeps, or a screen reader would talk over them. */
async function leadTo(ear: Ear, open: Studio, begin: Begin, purpose = ""): Promise<Watch> {
  const from = holding.value?.ear;
  holding.value = { ear, isSweeping: false };
  const watch = begin(`${purpose}Hold the microphone at your ${ear} ear, and keep still`);
  await playCue(open, from === otherEar(ear) ? changeTo(ear) : countIn(ear, from ? 1 : FIRST_COUNT), watch);
  holding.value = { ear, isSweeping: true };
  return watch;
}

function rest(): void {
  if (holding.value) holding.value = { ...holding.value, isSweeping: false };
}

export async function sweepEar(
  ear: Ear,
  open: Studio,
  begin: Begin,
  isFirst: boolean,
): Promise<{ recording: Recording; posture?: Posture }> {
  update({ step: ear });
  const watch = await leadTo(ear, open, begin);
  const tracker = headTracking(0).realTracker.value;
  if (isFirst || tracker !== centred) tracker?.recentre();
  centred = tracker;
  const poses: Pose[] = [];
  const unsubscribe = tracker?.subscribe(({ pose }) => poses.push(pose));
  const plan = takePlan();
  const channels = await open
    .record(sweepSignals(plan), plan.channels, watch, ROUND_TRIP_SECONDS)
    .finally(unsubscribe);
  rest();
  return { recording: toRecording(open, channels), posture: postureOf(poses) };
}

export async function acceptTake(
  ear: Ear,
  recording: Recording,
  posture: Posture | undefined,
  begin: Begin,
): Promise<void> {
  const { signal: abort } = begin(`Listening to the ${ear} ear's recording`);
  const request = { plan: takePlan(), take: { ear, recording, pose: posture?.pose }, rig: rig.value };
  update({ step: ear });
  const verdict = await worker.run("judgeTake", request, { signal: abort });
  refuseUnusable(verdict, `The ${ear} ear's recording cannot be used.`);
  await keepTake(ear, recording, posture);
}

export async function makeFilters(begin: Begin): Promise<void> {
  const { signal: abort } = begin("Making your filters");
  const played = { ...rig.value, measured: undefined, audition: undefined };
  const previous = rig.value.measured;
  const takes: EarTake[] = [];
  const moved: string[] = [];
  for (const ear of EARS) {
    const take = progress.value.takes[ear];
    if (!take || !(await hasFile(take.file))) {
      forgetTakes([ear]);
      update({ step: ear });
      throw new SetbackError({
        what: `The browser no longer has the ${ear} ear's recording.`,
        cure: "Record it again.",
      });
    }
    takes.push({ ear, recording: await readTake(take), pose: take.posture?.pose });
    if (take.posture?.hasMoved)
      moved.push(
        `The tracker saw your head move while the ${ear} ear was recorded. Record it again for a better result.`,
      );
  }
  const options = { files: await readRigFiles(played), signal: abort };
  const { verdict, sofa } = await worker.run("joinEars", { plan: takePlan(), takes, rig: played }, options);
  refuseUnusable(verdict, "The two recordings do not fit together.");
  if (!sofa) return;
  const kept = await keepMeasurement(played, [{ name: fileNameAt(new Date()), bytes: sofa }], abort);
  const [file] = measuredFiles(kept.rig);
  update({ step: "result", outcome: { file, previous, warnings: [...verdict.problems, ...moved] } });
}

export const withFresh = ({ file }: Outcome): Rig =>
  parseRig({ ...rig.value, measured: file, audition: undefined });

/** An earlier measurement that has since been deleted gives way to the model. */
const withPrevious = ({ previous }: Outcome): Rig =>
  parseRig({ ...rig.value, measured: findKept(measuredFiles({ measured: previous })) && previous });

export function adoptFresh({ file }: Outcome): void {
  const kept = findKept([file]);
  if (kept) applyMeasurement(kept);
}

export function restorePrevious(outcome: Outcome): void {
  rig.value = withPrevious(outcome);
}

/** Do this last: a change of rig ends whatever is under way. */
export function adoptTheBetter(): void {
  const { outcome } = progress.value;
  if (!outcome) return;
  if (!outcome.check || isBetter(outcome.check.separation)) adoptFresh(outcome);
  else restorePrevious(outcome);
}

/** One pass at each ear holds all three, so that they meet the same noise and the same posture. */
export async function sweepCheck(
  open: Studio,
  begin: Begin,
  onTake?: (take: EarTake) => void,
): Promise<void> {
  const { outcome } = progress.value;
  if (!outcome) return;
  const first = holding.value?.ear ?? "left";
  const previous = withPrevious(outcome);
  const modelled = { ...previous, measured: undefined };
  begin("Getting the check ready");
  await open.withEngines([withFresh(outcome), modelled, previous], async (engines) => {
    const [fresh, plain, old] = engines;
    plain.setBypass(true);
    const tracker = headTracking(0).realTracker.value;
    const unfollows = tracker ? [fresh.follow(tracker), old.follow(tracker)] : [];
    try {
      for (const ear of [first, otherEar(first)]) {
        const watch = await leadTo(ear, open, begin, "Now the check. ");
        const channels = await open.recordThrough(
          engines,
          sweepSignals(checkPlan(open.sampleRate)),
          watch,
          ROUND_TRIP_SECONDS,
        );
        rest();
        onTake?.({ ear, recording: toRecording(open, channels) });
      }
    } finally {
      for (const unfollow of unfollows) unfollow();
    }
  });
}

/** [pair][band] */
export async function scoreCheck(
  take: EarTake,
  abort: AbortSignal,
  sampleRate?: number,
): Promise<number[][]> {
  const request = { plan: checkPlan(sampleRate), take };
  const { separationDb, verdict } = await worker.run("judgeCheck", request, { signal: abort });
  refuseUnusable(verdict, `The check at the ${take.ear} ear cannot be used.`);
  return separationDb;
}

export function keepCheck(ears: number[][][]): void {
  const { outcome } = progress.value;
  const check = { separation: meanOfEars(ears), isLowDelay: rig.value.design.lowDelay === true };
  if (outcome) update({ outcome: { ...outcome, check } });
}

async function checkInBrowser(open: Studio, begin: Begin): Promise<void> {
  const { signal: abort } = begin("Getting the check ready");
  const scores: Promise<number[][]>[] = [];
  // The first ear is scored while the microphone travels to the second. A failure waits until the end.
  await sweepCheck(open, begin, (take) => {
    const score = scoreCheck(take, abort, open.sampleRate);
    score.catch(() => undefined);
    scores.push(score);
  });
  begin("Listening to the check");
  keepCheck(await Promise.all(scores));
}

/** Ends with a sound that says how it went, since the user is not looking. */
function sit(action: (open: Studio, begin: Begin) => Promise<void>): Promise<void> {
  return act("The recording could not be finished.", async (begin) => {
    const open = await openStudio(begin, "any");
    try {
      await action(open, begin);
    } catch (error) {
      await playCue(open, STOPPED, begin("Stopping"));
      throw error;
    }
    await playCue(open, DONE, begin("Done. Put the microphone down"));
    closeStudio();
    adoptTheBetter();
  });
}

/** Records `again` and any ear that is missing, then makes the filters and checks them. */
export const recordInBrowser = (again: readonly Ear[] = []): Promise<void> =>
  sit(async (open, begin) => {
    prepareSweeps(again, open.sampleRate);
    for (const ear of missingEars(progress.value)) {
      const { recording, posture } = await sweepEar(ear, open, begin, missingEars(progress.value).length > 1);
      await acceptTake(ear, recording, posture, begin);
    }
    await makeFilters(begin);
    await checkInBrowser(open, begin);
  });

export const checkAgain = (): Promise<void> => sit(checkInBrowser);
