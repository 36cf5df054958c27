import { computed, effect, signal } from "@preact/signals";
import { runJob } from "../jobs/client.ts";
import { attempt, clearProblem, ProblemError } from "../problems/problems.ts";
import { watchSolving } from "../problems/solving.ts";
import { rig } from "../rig/rig.ts";
import { downloadFile } from "../storage/download.ts";
import { readRigFiles } from "../storage/files.ts";
import type { ExportRequest } from "./pack.ts";
import { PROGRAMS, type ProgramName } from "./programs.ts";

function likeliestProgram(): ProgramName {
  if (navigator.userAgent.includes("Windows")) return "equalizer-apo";
  return navigator.userAgent.includes("Linux") ? "pipewire" : "camilladsp";
}

export const program = signal(likeliestProgram());
export const folder = signal("");
/** Undefined until the user picks one: the rig's own stands till then. */
export const chosenSampleRate = signal<number | undefined>(undefined);
export const sampleRate = computed(() => chosenSampleRate.value ?? rig.value.sampleRate);

export const isPacking = signal(false);
export const downloaded = signal<{ name: string; usage: string; warnings: string[] } | undefined>(undefined);

const request = computed(
  (): ExportRequest => ({
    // An audition's filters are for headphones that only imitate the rig.
    rig: { ...rig.value, audition: undefined },
    program: program.value,
    sampleRate: sampleRate.value,
    // A path that is copied from a file manager often comes in quotes.
    folder: PROGRAMS[program.value].exampleFolder && folder.value.trim().replace(/^(["'])(.*)\1$/, "$2"),
  }),
);

let packing = new AbortController();
// What is said of one request does not hold for the next.
effect(() => {
  void request.value;
  return () => {
    packing.abort();
    downloaded.value = undefined;
    clearProblem("export");
  };
});

export async function downloadExport(): Promise<void> {
  if (isPacking.value) return;
  const { title, exampleFolder } = PROGRAMS[program.value];
  const name = `earfield-${program.value}.zip`;
  const what = "The filters could not be exported.";
  packing = new AbortController();
  isPacking.value = true;
  downloaded.value = undefined;
  await attempt("export", what, async () => {
    if (request.value.folder === "") {
      const cure = `${title} needs the folder in which you will keep them. Type its full path, such as ${exampleFolder}.`;
      throw new ProblemError({ what, cure });
    }
    const { zip, ...notes } = await watchSolving(
      async (watch) =>
        runJob("packExport", request.value, { ...watch, files: await readRigFiles(request.value.rig) }),
      packing.signal,
    );
    downloadFile(name, zip, "application/zip");
    downloaded.value = { name, ...notes };
  });
  isPacking.value = false;
}
