// The page plays, a phone's voice recorder listens, and its files come back.
import { computed, signal } from "@preact/signals";
import type { Recording, SweepPlan } from "earfield/measure";
import type { Begin } from "../measure/activity.ts";
import type { Ear } from "../playback/ear-check.ts";
import { viewId } from "../ui/route.ts";
import { EARS, missingEars, shownStep } from "./progress.ts";
import { DONE } from "./recording/cues.ts";
import { decodeRecording, earNamedIn, inOrderOfEars } from "./recording/phone-files.ts";
import {
  acceptTake,
  adoptTheBetter,
  keepCheck,
  makeFilters,
  scoreCheck,
  sweepCheck,
  sweepEar,
  worker,
} from "./sitting.ts";
import { act, checkPlan, openStudio, playCue, SetbackError, takePlan } from "./sounds.ts";
import { forgetTakes, prepareSweeps, progress, update } from "./state.ts";

const FINISHED = "Done. Stop the phone's recording";

/** Whether sweeps have played whose recording has not come back yet. */
export const hasPlayedSweeps = signal(false);

export const awaitsRecordings = computed(
  () =>
    viewId.value === "setup" &&
    progress.value.way === "phone" &&
    ["left", "right", "result"].includes(shownStep(progress.value)),
);

export const playForPhone = (ears: readonly Ear[]): Promise<void> =>
  act("The sweeps could not play.", async (begin) => {
    const open = await openStudio(begin, "none");
    prepareSweeps(ears, open.sampleRate);
    for (const ear of ears) {
      const isFirst = ear === "left" && missingEars(progress.value).length > 1;
      const { posture } = await sweepEar(ear, open, begin, isFirst);
      update({ postures: { ...progress.value.postures, [ear]: posture } });
    }
    await playCue(open, DONE, begin(FINISHED));
    hasPlayedSweeps.value = true;
    // After the left ear alone comes the right, which can have a file of its own.
    const isRightNext = !ears.includes("right") && !progress.value.takes.right;
    update({ step: isRightNext ? "right" : ears[0] });
  });

export const playCheckForPhone = (): Promise<void> =>
  act("The check could not play.", async (begin) => {
    const open = await openStudio(begin, "none");
    await sweepCheck(open, begin);
    await playCue(open, DONE, begin(FINISHED));
  });

async function takesIn(files: File[], plan: SweepPlan, begin: Begin): Promise<Recording[]> {
  const takes: Recording[] = [];
  for (const file of inOrderOfEars(files)) {
    const { signal: abort } = begin(`Looking for the sweeps in “${file.name}”`);
    const found = await worker.run(
      "cutTakes",
      { plan, recording: await decodeRecording(file) },
      { signal: abort },
    );
    if (found.length === 0) {
      throw new SetbackError({
        what: `“${file.name}” does not hold these sweeps.`,
        cure: "Check that it is the right file. Start the recorder before the sweeps, and stop it after the last chime.",
      });
    }
    takes.push(...found);
  }
  return takes;
}

async function openTakes(files: File[], begin: Begin): Promise<void> {
  // The latest count, since an earlier one may be a false start.
  const takes = (await takesIn(files, takePlan(), begin)).slice(-EARS.length);
  const step = shownStep(progress.value);
  const named = earNamedIn(files[0].name);
  const only = named ?? missingEars(progress.value).at(0) ?? (step === "left" ? "left" : "right");
  const ears = takes.length > 1 ? EARS : [only];
  const failures: { ear: Ear; error: unknown }[] = [];
  forgetTakes(ears);
  hasPlayedSweeps.value = false;
  // A good take is kept even if the one before it was bad.
  for (const [at, ear] of ears.entries())
    await acceptTake(ear, takes[at], progress.value.postures[ear], begin).catch((error) =>
      failures.push({ ear, error }),
    );
  const [missing] = missingEars(progress.value);
  if (missing) update({ step: failures.at(0)?.ear ?? missing });
  if (failures.length > 0) throw failures[0].error;
  if (!missing) await makeFilters(begin);
}

async function openCheck(files: File[], begin: Begin): Promise<void> {
  const takes = (await takesIn(files, checkPlan(), begin)).slice(-EARS.length);
  if (takes.length < EARS.length) {
    throw new SetbackError({
      what: "That recording holds the check at one ear only.",
      cure: "Record the whole check, at both ears. If it is in two files, choose both together.",
    });
  }
  const { signal: abort } = begin("Listening to the check");
  keepCheck(await Promise.all(EARS.map((ear, at) => scoreCheck({ ear, recording: takes[at] }, abort))));
}

/** At the result they are the check, and before it the takes. */
export const openRecordings = (files: File[]): Promise<void> =>
  act("The recording could not be used.", async (begin) => {
    await (shownStep(progress.value) === "result" ? openCheck : openTakes)(files, begin);
    adoptTheBetter();
  });

/** For when both takes are stored, but a reload or a fault came before the filters. */
export const finishTakes = (): Promise<void> =>
  act("The filters could not be made.", async (begin) => {
    await makeFilters(begin);
    adoptTheBetter();
  });
