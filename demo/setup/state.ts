import { computed, signal } from "@preact/signals";
import type { Recording } from "earfield/measure";
import { stopActivity } from "../measure/activity.ts";
import { findKept } from "../measure/kept.ts";
import type { Ear } from "../playback/ear-check.ts";
import type { Problem } from "../problems/problems.ts";
import { rig } from "../rig/rig.ts";
import { fingerprint } from "../rig/rig-text.ts";
import { forgetFile, keepFile, readFile } from "../storage/files.ts";
import { sharedSignal } from "../storage/stored.ts";
import {
  fittedTo,
  type Posture,
  type Progress,
  progressSchema,
  readyFor,
  type Step,
  type StoredTake,
  withoutTakes,
} from "./progress.ts";

/** What stopped the guide, shown in its card. */
export interface Setback extends Problem {
  /** The library's names for what was wrong with a take. */
  faults?: string[];
  /** Whether the browser's own recording looks hopeless on this computer. */
  suggestsPhone?: boolean;
}

const stored = sharedSignal<Progress>("setup", progressSchema.parse({}), progressSchema.parse);

const desk = computed(() => {
  const { speakers, listeners } = rig.value;
  return fingerprint([speakers, listeners.map(({ position }) => position)]);
});

/** Without whatever no longer holds: takes of other speakers, or a result that the user has deleted. */
export const progress = computed((): Progress => {
  const fitted = fittedTo(stored.value, desk.value);
  return fitted.outcome && !findKept([fitted.outcome.file]) ? { ...fitted, outcome: undefined } : fitted;
});

export const setback = signal<Setback | undefined>(undefined);

export function update(change: Partial<Progress>): void {
  stored.value = { ...progress.value, ...change };
}

export function goTo(step: Step): void {
  stopActivity();
  setback.value = undefined;
  update({ step });
}

export function forgetTakes(ears: readonly Ear[]): void {
  update(withoutTakes(progress.value, ears));
}

export function prepareSweeps(ears: readonly Ear[], sampleRate: number): void {
  update(readyFor(fittedTo(progress.value, desk.value, sampleRate), ears));
}

const TAKE_FILES = ["set-up-take-1.f32", "set-up-take-2.f32", "set-up-take-3.f32"];

/** Under a name that neither stored take has, so that a reload half way finds those whole. */
export async function keepTake(ear: Ear, recording: Recording, posture?: Posture): Promise<void> {
  const { sampleRate, channels } = recording;
  const { left, right } = progress.value.takes;
  const [file] = TAKE_FILES.filter((name) => name !== left?.file && name !== right?.file);
  /** [channel][frame] */
  const samples = new Float32Array(channels.length * channels[0].length);
  for (const [at, channel] of channels.entries()) samples.set(channel, at * channel.length);
  await keepFile(file, new Uint8Array(samples.buffer));
  const { takes } = progress.value;
  update({
    takes: { ...takes, [ear]: { file, sampleRate, channels: channels.length, posture } },
    outcome: undefined,
  });
  if (takes[ear]) await forgetFile(takes[ear].file);
}

export async function readTake({ file, sampleRate, channels }: StoredTake): Promise<Recording> {
  const samples = new Float32Array((await readFile(file)).buffer);
  const frames = samples.length / channels;
  return {
    sampleRate,
    channels: Array.from({ length: channels }, (_, at) => samples.slice(at * frames, (at + 1) * frames)),
  };
}
