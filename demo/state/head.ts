import { batch, computed, type Signal, signal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import * as z from "zod";
import { analyzeInWorker } from "../analysis/client.ts";
import { forgetFile, keepFile } from "./files.ts";
import { attempt, ProblemError } from "./problems.ts";
import { rig } from "./rig.ts";
import { storedSignal } from "./stored.ts";

export type Head = Rig["listeners"][number]["head"];
type HeadChoice = Head | "kemar" | "sphere";

export const STOCK_HEADS = [
  { value: "kemar", title: "Average head (KEMAR)" },
  { value: "sphere", title: "Sphere" },
];

const MAX_SOFA_MEGABYTES = 512;
const MAX_LISTENERS = 8;

/** For each listener, the name of their own SOFA file. It stays on offer while another head is in use. */
export const ownHeadFile: Signal<string | null>[] = Array.from({ length: MAX_LISTENERS }, (_, listener) =>
  storedSignal(listener === 0 ? "ownHeadFile" : `ownHeadFile.${listener}`, null, z.string().nullable().parse),
);

export const ownHeadFiles = computed(() => [...new Set(ownHeadFile.flatMap(({ value }) => value ?? []))]);

/** The listener whose file is being read. */
export const openingHeadOf = signal<number | undefined>(undefined);

export function setHead(listener: number, head: HeadChoice): void {
  const listeners = rig.value.listeners.map((one, at) => (at === listener ? { ...one, head } : one));
  rig.value = parseRig({ ...rig.value, listeners });
}

/** With no head, the speakers themselves play. */
export function setAuditionHead(head?: HeadChoice): void {
  rig.value = parseRig({ ...rig.value, audition: head && { ...rig.value.audition, head } });
}

const isUsing = ({ listeners, audition }: Rig, file: string): boolean =>
  [...listeners, ...(audition ? [audition] : [])].some(
    ({ head }) => head.model === "sofa" && head.file === file,
  );

/** Two people's files often have the same name, and one must not replace the other. */
function nameFor(file: File, listener: number): string {
  const isTaken = ownHeadFile.some(({ value }, other) => other !== listener && value === file.name);
  return isTaken ? `${listener + 1}-${file.name}` : file.name;
}

/** The file is tried first, so that a bad one leaves the sound and the settings as they were. */
export async function openOwnHead(listener: number, file: File): Promise<void> {
  const what = `“${file.name}” could not be used as a head.`;
  openingHeadOf.value = listener;
  await attempt("head", what, async () => {
    if (file.size > MAX_SOFA_MEGABYTES * 2 ** 20) {
      throw new ProblemError({ what, cure: `Choose a SOFA file of at most ${MAX_SOFA_MEGABYTES} MB.` });
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    const name = nameFor(file, listener);
    const head = { model: "sofa", file: name, mirror: false } as const;
    const trial = parseRig({ ...parseRig("desktop"), listeners: [{ head }] });
    await analyzeInWorker({ rig: trial, files: new Map([[name, bytes]]) });
    await keepFile(name, bytes);
    const replaced = ownHeadFile[listener].value;
    batch(() => {
      ownHeadFile[listener].value = name;
      setHead(listener, head);
    });
    if (replaced !== null && !ownHeadFiles.value.includes(replaced) && !isUsing(rig.value, replaced)) {
      await forgetFile(replaced);
    }
  });
  openingHeadOf.value = undefined;
}
