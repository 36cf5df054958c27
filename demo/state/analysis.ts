import { effect, signal } from "@preact/signals";
import { type Analysis, parseRig, type Rig } from "earfield";
import { analyzeInWorker } from "../analysis/client.ts";
import { readFile } from "./files.ts";
import { clearProblem, reportProblem, toProblem } from "./problems.ts";
import { rig } from "./rig.ts";

/** The latest result. It stays on show while the next is worked out. */
export const analysis = signal<Analysis | undefined>(undefined);
export const isAnalysing = signal(true);

/** Filters scored on their own head flatter themselves, so a stock head's are scored on a different one. */
function withOtherHeads(design: Rig): Rig {
  const listeners = design.listeners.map((listener) => {
    const { model } = listener.head;
    return model === "sofa"
      ? listener
      : { ...listener, head: model === "kemar" ? ("sphere" as const) : ("kemar" as const) };
  });
  return parseRig({ ...design, listeners });
}

async function score(design: Rig, abort: AbortSignal): Promise<void> {
  isAnalysing.value = true;
  try {
    const files = new Map<string, Uint8Array>();
    for (const { head } of design.listeners) {
      if (head.model === "sofa") files.set(head.file, await readFile(head.file));
    }
    analysis.value = await analyzeInWorker({ rig: design, playback: withOtherHeads(design), files }, abort);
    clearProblem("analysis");
  } catch (error) {
    if (abort.aborted) return;
    analysis.value = undefined;
    reportProblem("analysis", toProblem(error, "The separation could not be worked out."));
  }
  isAnalysing.value = false;
}

effect(() => {
  const outdated = new AbortController();
  void score(rig.value, outdated.signal);
  return () => outdated.abort();
});
