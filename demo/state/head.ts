import { computed, signal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import * as z from "zod";
import { analyzeInWorker } from "../analysis/client.ts";
import { forgetFile, keepFile } from "./files.ts";
import { attempt, ProblemError } from "./problems.ts";
import { rig } from "./rig.ts";
import { storedSignal } from "./stored.ts";

type HeadChoice = "kemar" | "sphere" | { model: "sofa"; file: string; mirror: boolean };

const MAX_SOFA_MEGABYTES = 512;

export const head = computed(() => rig.value.listeners[0].head);

/** The name of the user's own SOFA file. It stays on offer while another head is in use. */
export const ownHeadFile = storedSignal<string | null>("ownHeadFile", null, z.string().nullable().parse);

export const isOpeningHead = signal(false);

function withHead(choice: HeadChoice): Rig {
  const [first, ...others] = rig.value.listeners;
  return parseRig({ ...rig.value, listeners: [{ ...first, head: choice }, ...others] });
}

export function setHead(choice: HeadChoice): void {
  rig.value = withHead(choice);
}

/** The file is tried first, so that a bad one leaves the sound and the settings as they were. */
export async function openOwnHead(file: File): Promise<void> {
  const what = `“${file.name}” could not be used as a head.`;
  isOpeningHead.value = true;
  await attempt("head", what, async () => {
    if (file.size > MAX_SOFA_MEGABYTES * 2 ** 20) {
      throw new ProblemError({ what, cure: `Choose a SOFA file of at most ${MAX_SOFA_MEGABYTES} MB.` });
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    const choice = { model: "sofa", file: file.name, mirror: false } as const;
    await analyzeInWorker({ rig: withHead(choice), files: new Map([[file.name, bytes]]) });
    await keepFile(file.name, bytes);
    const replaced = ownHeadFile.value;
    ownHeadFile.value = file.name;
    setHead(choice);
    if (replaced !== null && replaced !== file.name) await forgetFile(replaced);
  });
  isOpeningHead.value = false;
}
