import { batch, computed, effect, signal } from "@preact/signals";
import type { Rig } from "earfield";
import { planSweeps, type SweepPlan, sweepSignals } from "earfield/measure";
import * as z from "zod";
import { outputDeviceId, refreshDevices } from "../devices/devices.ts";
import { runJob } from "../jobs/client.ts";
import { clearProblem, reportProblem } from "../problems/problems.ts";
import { cupOf, isBinaural } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { storedSignal } from "../storage/stored.ts";
import { type Begin, run, stopActivity, TOPIC } from "./activity.ts";
import type { Proof, Responses } from "./jobs.ts";
import { applyMeasurement, fileNameAt, type Kept, keepMeasurement, kept } from "./kept.ts";
import { judgeLevels, type LevelCheck, noiseBursts } from "./recording/level-check.ts";
import { Studio } from "./recording/studio.ts";

export const SWEEP_SECONDS = { quick: 0.5, normal: 2, long: 8 };

export type Step = "microphones" | "level" | "sweeps" | "result" | "proof";

export interface Result extends Responses {
  /** The rig that played. */
  rig: Rig;
  fileName: string;
  /** Set once it has been put to use, with the rig that it replaced. */
  used?: { kept: Kept; previous: Rig };
}

export const step = signal<Step>("microphones");
/** Empty for the system's default. */
export const microphoneId = storedSignal("measure.microphones", "", z.string().parse);
/** Not stored: a visit always begins quietly. */
export const levelDb = signal(-24);
export const sweepLength = signal<keyof typeof SWEEP_SECONDS>("normal");
export const areSwapped = signal(false);

export const studio = signal<Studio | undefined>(undefined);
export const levelCheck = signal<LevelCheck | undefined>(undefined);
/** It outlasts the microphones, a failed take and a visit to another view. */
export const result = signal<Result | undefined>(undefined);
export const proof = signal<Proof | undefined>(undefined);

/** Why this rig cannot be measured with two microphones in a browser, if it cannot. */
export const obstacle = computed(() => {
  const { listeners } = rig.value;
  if (cupOf(rig.value))
    return "A headphone prototype needs a microphone at each control point, but a browser can record only two.";
  if (isBinaural(rig.value))
    return "Ordinary headphones have no speakers to measure. Choose speakers under Listen.";
  if (listeners.length > 1)
    return `This rig has ${2 * listeners.length} ears, but a browser can record only two microphones.`;
  return undefined;
});

export function closeMicrophones(): void {
  stopActivity();
  clearProblem(TOPIC);
  studio.peek()?.close();
  batch(() => {
    studio.value = undefined;
    levelCheck.value = undefined;
    if (step.peek() === "level" || step.peek() === "sweeps") step.value = "microphones";
  });
}

/** Every take begins here, in silence. The microphones are opened if they are not open. */
async function prepare(begin: Begin): Promise<Studio> {
  if (studio.value) return studio.value.borrowDevice();
  const opened = new Studio((problem) => {
    closeMicrophones();
    reportProblem(TOPIC, problem);
  });
  const { signal: abort } = begin("Opening the microphones");
  try {
    await opened.open(microphoneId.value, outputDeviceId.value, rig.value, abort);
    abort.throwIfAborted();
  } catch (error) {
    opened.close();
    throw error;
  } finally {
    // Opening an input is what makes the browser name the others.
    void refreshDevices();
  }
  studio.value = opened;
  return opened;
}

const toEars = (microphones: Float32Array[]): Float32Array[] =>
  areSwapped.value ? microphones.toReversed() : microphones;

function planFor({ sampleRate }: Studio, drivers: number, played?: Rig): SweepPlan {
  const sweepSeconds = SWEEP_SECONDS[sweepLength.value];
  return planSweeps({ sampleRate, drivers, rig: played, sweepSeconds, levelDb: levelDb.value });
}

export const openMicrophones = (): Promise<void> =>
  run("The microphones could not be opened.", async (begin) => {
    await prepare(begin);
    step.value = "level";
  });

export const checkLevel = (): Promise<void> =>
  run("The level could not be checked.", async (begin) => {
    levelCheck.value = undefined;
    const open = await prepare(begin);
    const take = begin("Playing noise from each speaker");
    const plan = planFor(open, rig.value.speakers.length, rig.value);
    const channels = await open.record(await noiseBursts(plan), plan.channels, take);
    levelCheck.value = judgeLevels(rig.value, toEars(channels), open.sampleRate);
  });

export const measure = (): Promise<void> =>
  run("This measurement cannot be used.", async (begin) => {
    const open = await prepare(begin);
    const played = rig.value;
    const plan = planFor(open, played.speakers.length, played);
    const take = begin("Playing sweeps. Keep still");
    const channels = toEars(await open.record(sweepSignals(plan), plan.channels, take));
    const { signal: abort } = begin("Working out the responses");
    const responses = await runJob("findResponses", { plan, channels, rig: played }, { signal: abort });
    batch(() => {
      result.value = { ...responses, rig: played, fileName: fileNameAt(new Date()) };
      proof.value = undefined;
      step.value = "result";
    });
  });

export const adopt = (taken: Result): Promise<void> =>
  run("The measurement could not be used.", async (begin) => {
    const { signal: abort } = begin("Designing the filters");
    const isKept = taken.used && kept.value.includes(taken.used.kept);
    const used = (isKept && taken.used) || {
      previous: taken.rig,
      kept: await keepMeasurement(taken.rig, [{ name: taken.fileName, bytes: taken.sofa }], abort),
    };
    batch(() => {
      result.value = { ...taken, used };
      applyMeasurement(used.kept);
      step.value = "proof";
    });
  });

/** One take holds both sets of filters, so that they meet the same noise and the same posture. */
export const prove = (previousRig: Rig): Promise<void> =>
  run("The separation could not be measured.", async (begin) => {
    const open = await prepare(begin);
    const plan = planFor(open, 4);
    const take = begin("Playing through both sets of filters. Keep still");
    const channels = toEars(
      await open.withEngines([rig.value, previousRig], (engines) =>
        open.recordThrough(engines, sweepSignals(plan), take),
      ),
    );
    const { signal: abort } = begin("Working out the separation");
    proof.value = await runJob("findSeparation", { plan, channels }, { signal: abort });
  });

const driversOf = ({ speakers, listeners }: Rig): string => JSON.stringify([speakers, listeners.length]);
const drivers = computed(() => driversOf(rig.value));

drivers.subscribe((now) => {
  const taken = result.peek();
  if (taken && driversOf(taken.rig) !== now) step.value = "microphones";
});
// What was opened and checked holds only for those devices and those speakers.
effect(() => {
  void [microphoneId.value, outputDeviceId.value, drivers.value];
  return closeMicrophones;
});
effect(() => {
  void [levelDb.value, areSwapped.value];
  levelCheck.value = undefined;
});
rig.subscribe(() => {
  proof.value = undefined;
  // A take that is under way was planned for the rig as it was.
  stopActivity();
});
