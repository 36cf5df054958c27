import { computed, signal } from "@preact/signals";
import { parseRig, type Rig, type RigInput } from "earfield";
import * as z from "zod";
import { runJob } from "../jobs/client.ts";
import { attempt, clearProblem, ProblemError, reportProblem } from "../problems/problems.ts";
import { layoutOf, replaceRig, rig } from "../rig/rig.ts";
import { fingerprint } from "../rig/rig-text.ts";
import { askAboutRoom, isWav } from "../rig/room-files.ts";
import { downloadFile } from "../storage/download.ts";
import {
  forgetFile,
  freeFileName,
  keepFile,
  measuredFiles,
  readBytes,
  readFile,
  readRigFiles,
} from "../storage/files.ts";
import { sharedSignal } from "../storage/stored.ts";

const MAX_MEGABYTES = 512;

export interface Kept {
  /** The rig as it was measured. Its `measured` names the files. */
  rig: Rig;
}

const keptSchema = z.array(
  z.object({ rig: z.unknown().transform((stored) => parseRig(stored as RigInput)) }),
);

/** Newest first. A measurement stays here, in use or not, until the user deletes it. */
export const kept = sharedSignal<Kept[]>("measurements", [], keptSchema.parse);

/** The files that the last rig to be opened asked for in vain, in the order of its speakers. */
export const awaitedFiles = signal<string[]>([]);

export const titleOf = (measuredRig: Rig): string => measuredFiles(measuredRig).join(", ");

export function fileNameAt(time: Date): string {
  const local = new Date(time.getTime() - 60_000 * time.getTimezoneOffset()).toISOString();
  return `room-${local.slice(0, 10)}-${local.slice(11, 19).replaceAll(":", "")}.sofa`;
}

export const findKept = (files: string[]): Kept | undefined =>
  kept.value.find((one) => titleOf(one.rig) === files.join(", "));

export const inUse = computed(() => findKept(measuredFiles(rig.value)));

export const fitsLayout = (one: Kept): boolean => layoutOf(one.rig) === layoutOf(rig.value);

export const isWiredAlike = (one: Rig, other: Rig): boolean =>
  fingerprint(one.speakers) === fingerprint(other.speakers);

/**
 * Its speakers and seats come back with it, wired as they were. Heads stay as they are now, except that KEMAR
 * returns where a preset has since put the average head in its place.
 */
export function applyMeasurement({ rig: then }: Kept): void {
  const now = rig.value;
  const isSameLayout = layoutOf(then) === layoutOf(now);
  const listeners = then.listeners.map((seat, at) => {
    const { head, tuning } = now.listeners[at] ?? { head: { model: "average" } };
    const wasReplaced = seat.head.model === "kemar" && head.model === "average" && !tuning && !isSameLayout;
    return wasReplaced ? seat : { ...seat, head, tuning };
  });
  const next = parseRig({
    ...(isSameLayout ? now : then),
    speakers: then.speakers,
    listeners,
    measured: then.measured,
  });
  if (isWiredAlike(then, now) && isSameLayout) rig.value = next;
  else replaceRig(next);
}

export function dropMeasurement(): void {
  rig.value = parseRig({ ...rig.value, measured: undefined });
}

/** `files` are in the order of `measured`. They are tried first, so that bad ones change nothing. */
export async function keepMeasurement(
  measuredRig: Rig,
  files: { name: string; bytes: Uint8Array }[],
  abort?: AbortSignal,
): Promise<Kept> {
  const named = new Map<string, Uint8Array>();
  for (const { name, bytes } of files) named.set(await freeFileName(name, [...named.keys()]), bytes);
  const names = [...named.keys()];
  const isList = names.length > 1 || (measuredRig.speakers.length === 1 && /\.wav$/i.test(names[0]));
  const plain = { ...measuredRig, audition: undefined, measured: undefined };
  const one = { rig: parseRig({ ...plain, measured: isList ? names : names[0] }) };
  await runJob("tryRig", one.rig, {
    files: new Map([...(await readRigFiles(plain)), ...named]),
    signal: abort,
  });
  for (const [name, bytes] of named) await keepFile(name, bytes);
  kept.value = [one, ...kept.value];
  return one;
}

export async function applyRoomFiles(measuredRig: Rig, ordered: File[]): Promise<void> {
  const contents = await readBytes(ordered, MAX_MEGABYTES);
  const files = ordered.map(({ name }, at) => ({ name, bytes: contents[at] }));
  applyMeasurement(await keepMeasurement(measuredRig, files));
  awaitedFiles.value = [];
}

/** WAV files go to the speakers in the order that the opened rig gave, or else by name. */
export async function openMeasurement(chosen: File[]): Promise<void> {
  const what = `“${chosen.map(({ name }) => name).join("”, “")}” could not be used as a measurement.`;
  await attempt("measurement", what, async () => {
    const { length: speakers } = rig.value.speakers;
    const awaited = awaitedFiles.value;
    const isAsNamed = chosen.length === awaited.length && chosen.every(({ name }) => awaited.includes(name));
    const isOneSofa = chosen.length === 1 && !/\.wav$/i.test(chosen[0].name);
    const isOneEach = chosen.length === speakers && chosen.every(isWav);
    if (!isAsNamed && !isOneEach && (await askAboutRoom(chosen))) return;
    if (!isAsNamed && !isOneSofa && !isOneEach) {
      throw new ProblemError({
        what,
        cure: `Choose one SOFA or HeSuVi file, or ${speakers} WAV files together: one for each speaker. From REW, choose a file for each speaker and ear.`,
      });
    }
    const place = (file: File): number => awaitedFiles.value.indexOf(file.name);
    const ordered = chosen.toSorted(
      (a, b) => place(a) - place(b) || a.name.localeCompare(b.name, "en", { numeric: true }),
    );
    await applyRoomFiles(rig.value, ordered);
  });
}

export async function deleteMeasurement(one: Kept): Promise<void> {
  if (inUse.value === one) dropMeasurement();
  kept.value = kept.value.filter((other) => other !== one);
  for (const name of measuredFiles(one.rig)) await forgetFile(name);
}

export async function downloadMeasurement(measuredRig: Rig): Promise<void> {
  await attempt("download", "The measurement could not be saved.", async () => {
    for (const name of measuredFiles(measuredRig)) downloadFile(name, await readFile(name));
  });
}

// A measurement never goes out of use without a word.
let previous = rig.peek();
rig.subscribe((next) => {
  // They belong to the layout that asked for them.
  if (layoutOf(previous) !== layoutOf(next)) awaitedFiles.value = [];
  if (next.measured !== undefined) clearProblem("measurement");
  else if (previous.measured !== undefined && layoutOf(previous) !== layoutOf(next)) {
    reportProblem("measurement", {
      what: "Your measurement was made with another layout, so it is no longer in use.",
      cure: "It is kept under “Set up”, where you can go back to it or measure again.",
    });
  }
  previous = next;
});
