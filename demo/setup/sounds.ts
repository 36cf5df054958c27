// The guide's studio, and everything that it plays outside a take.
import { computed, effect, signal } from "@preact/signals";
import { planSweeps, type SweepPlan } from "earfield/measure";
import * as z from "zod";
import { outputDeviceId, refreshDevices } from "../devices/devices.ts";
import { type Begin, run, stopActivity } from "../measure/activity.ts";
import { noiseBursts } from "../measure/recording/level-check.ts";
import { type Microphones, Studio } from "../measure/recording/studio.ts";
import { toProblem } from "../problems/problems.ts";
import type { Watch } from "../problems/solving.ts";
import { drivers } from "../rig/drivers.ts";
import { rig } from "../rig/rig.ts";
import { storedSignal } from "../storage/stored.ts";
import { type Cue, cueSignals, DONE } from "./recording/cues.ts";
import { progress, type Setback, setback } from "./state.ts";

const RESPONSE_SECONDS = 0.25;
const CHECK_SWEEP_SECONDS = 0.45;
/** New filters, plain stereo and the previous filters, each with a left and a right input. */
const CHECKED_INPUTS = 6;

/** Empty for the system's default. */
export const microphoneId = storedSignal("setup.microphone", "", z.string().parse);
export const studio = signal<Studio | undefined>(undefined);

export class SetbackError extends Error {
  constructor(readonly setback: Setback) {
    super(`${setback.what} ${setback.cure}`);
  }
}

export function takePlan(sampleRate = progress.value.sampleRate): SweepPlan {
  return planSweeps({
    sampleRate,
    drivers: rig.value.speakers.length,
    rig: rig.value,
    sweepSeconds: progress.value.sweepSeconds,
    responseSeconds: RESPONSE_SECONDS,
    levelDb: progress.value.levelDb,
  });
}

export function checkPlan(sampleRate = progress.value.sampleRate): SweepPlan {
  return planSweeps({
    sampleRate,
    drivers: CHECKED_INPUTS,
    sweepSeconds: CHECK_SWEEP_SECONDS,
    responseSeconds: RESPONSE_SECONDS,
    levelDb: progress.value.levelDb,
  });
}

export function closeStudio(): void {
  studio.peek()?.close();
  studio.value = undefined;
}

/** Runs one thing that the user asked for. A failure stays in the card, beside the buttons that mend it. */
export function act(what: string, action: (begin: Begin) => Promise<void>): Promise<void> {
  return run(what, async (begin) => {
    const { signal: abort } = begin("Getting ready");
    setback.value = undefined;
    try {
      await action(begin);
    } catch (error) {
      if (!abort.aborted)
        setback.value = error instanceof SetbackError ? error.setback : toProblem(error, what);
    }
  });
}

export async function openStudio(begin: Begin, microphones: Microphones): Promise<Studio> {
  if (studio.value?.microphones === microphones) return studio.value.borrowDevice();
  closeStudio();
  const opened = new Studio((problem) => {
    stopActivity();
    closeStudio();
    setback.value = problem;
  }, microphones);
  const { signal: abort } = begin(microphones === "none" ? "Opening the speakers" : "Opening the microphone");
  try {
    await opened.open(microphoneId.value, outputDeviceId.value, rig.value, abort);
    abort.throwIfAborted();
  } catch (error) {
    opened.close();
    if (microphones === "none") throw error;
    throw new SetbackError({
      ...toProblem(error, "The microphone could not be opened."),
      suggestsPhone: true,
    });
  } finally {
    // Opening an input is what makes the browser name the others.
    void refreshDevices();
  }
  studio.value = opened;
  return opened;
}

export async function playCue(open: Studio, cue: Cue, { signal: abort }: Watch): Promise<void> {
  const plan = takePlan(open.sampleRate);
  await open.record(
    cueSignals(cue, plan, rig.value),
    plan.channels,
    { signal: abort, onProgress: () => undefined },
    0,
  );
}

export const demonstrate = (cue: Cue): Promise<void> =>
  act("The sound could not play.", async (begin) => {
    const open = await openStudio(begin, studio.value?.microphones ?? "none");
    await playCue(open, cue, begin("Playing"));
  });

export const playLevel = (): Promise<void> =>
  act("The sound could not play.", async (begin) => {
    const open = await openStudio(begin, studio.value?.microphones ?? "none");
    const plan = takePlan(open.sampleRate);
    await open.record(await noiseBursts(plan), plan.channels, begin("Playing"), 0);
  });

/** The chime tells the user whether the speakers still play, now that the microphone is open. */
export const openMicrophone = (): Promise<void> =>
  act("The microphone could not be opened.", async (begin) => {
    const open = await openStudio(begin, "any");
    await playCue(open, DONE, begin("Playing a chime"));
  });

const channelCount = computed(() => Math.max(...drivers.value.map(({ channel }) => channel)));

// What was opened holds only for those devices and that many channels.
effect(() => {
  void [microphoneId.value, outputDeviceId.value, channelCount.value];
  return closeStudio;
});
