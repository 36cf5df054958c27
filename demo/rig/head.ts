import { batch, computed, type Signal, signal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import * as z from "zod";
import { runJob } from "../jobs/client.ts";
import { attempt } from "../problems/problems.ts";
import {
  forgetFile,
  freeFileName,
  hasFile,
  headFiles,
  keepFile,
  readBytes,
  readFile,
} from "../storage/files.ts";
import { isInStorage, sharedSignal, storedTopics } from "../storage/stored.ts";
import { hasChosenKemar, rig } from "./rig.ts";
import { isStockHead, STOCK_HEADS, type StockHead } from "./stock-heads.ts";

export type Head = Rig["listeners"][number]["head"];
export type HeadChoice = Head | StockHead;

const MAX_SOFA_MEGABYTES = 512;

/** For each listener, the name of their own SOFA file. It stays on offer while another head is in use. */
export const ownHeadFile: Signal<string | null>[] = [];

function seatUpTo(listener: number): void {
  for (let next = ownHeadFile.length; next <= listener; next++) {
    ownHeadFile.push(
      sharedSignal(next === 0 ? "ownHeadFile" : `ownHeadFile.${next}`, null, z.string().nullable().parse),
    );
  }
}

for (const topic of storedTopics()) seatUpTo(Number(/^ownHeadFile\.(\d\d?)$/.exec(topic)?.[1] ?? 0));
rig.subscribe(({ listeners }) => seatUpTo(listeners.length - 1));

/** Those on offer, and any other that the rig names. */
export const ownHeadFiles = computed(() => [
  ...new Set([...headFiles(rig.value), ...ownHeadFile.flatMap(({ value }) => value ?? [])]),
]);

const FILE_PREFIX = "file:";

/** Every head on offer, for a menu. */
export const headOptions = computed(() => [
  ...STOCK_HEADS,
  ...ownHeadFiles.value.map((file) => ({ value: FILE_PREFIX + file, title: file })),
]);

export const optionOf = (head: Head): string =>
  head.model === "sofa" ? FILE_PREFIX + head.file : head.model;

/** A file that the rig already uses keeps its corrections, such as mirroring. */
export function headOfOption(value: string): HeadChoice {
  if (isStockHead(value)) return value;
  const inUse = rig.peek().listeners.find(({ head }) => optionOf(head) === value);
  return inUse?.head ?? { model: "sofa", file: value.slice(FILE_PREFIX.length), mirror: false };
}

/** The listener whose file is being read. */
export const openingHeadOf = signal<number | undefined>(undefined);

export function setHead(listener: number, head: HeadChoice): void {
  const listeners = rig.value.listeners.map((one, at) => (at === listener ? { ...one, head } : one));
  rig.value = parseRig({ ...rig.value, listeners });
  if (head === "kemar") hasChosenKemar.value = true;
}

/** With no head, the speakers themselves play. */
export function setAuditionHead(head?: HeadChoice): void {
  rig.value = parseRig({ ...rig.value, audition: head && { ...rig.value.audition, head } });
}

const areSame = (one: Uint8Array, other: Uint8Array): boolean =>
  one.length === other.length && one.every((byte, at) => byte === other[at]);

/** Two people's files often have the same name, and one must not replace the other. */
async function nameFor(wanted: string, bytes: Uint8Array): Promise<string> {
  const isKept = (await hasFile(wanted)) && areSame(bytes, await readFile(wanted));
  return isKept ? wanted : freeFileName(wanted);
}

/** The file is tried first, so that a bad one leaves the sound and the settings as they were. */
export async function openOwnHead(listener: number, file: File): Promise<void> {
  const what = `“${file.name}” could not be used as a head.`;
  openingHeadOf.value = listener;
  await attempt("head", what, async () => {
    const [bytes] = await readBytes([file], MAX_SOFA_MEGABYTES);
    const name = await nameFor(file.name, bytes);
    const head = { model: "sofa", file: name, mirror: false } as const;
    const trial = parseRig({ ...parseRig("desktop"), listeners: [{ head }] });
    await runJob("tryRig", trial, { files: new Map([[name, bytes]]) });
    await keepFile(name, bytes);
    const replaced = ownHeadFile[listener].value;
    batch(() => {
      ownHeadFile[listener].value = name;
      setHead(listener, head);
    });
    if (replaced === null || ownHeadFiles.value.includes(replaced)) return;
    // A kept rig, a measurement or a listening test may still name it.
    if (!isInStorage(replaced)) await forgetFile(replaced);
  });
  openingHeadOf.value = undefined;
}
