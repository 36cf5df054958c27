import { computed, effect, signal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import { type Analysis, reportSections } from "earfield/analysis";
import { runJob } from "../jobs/client.ts";
import { clearProblem, reportProblem, toProblem } from "../problems/problems.ts";
import { isCancellation, watchSolving } from "../problems/solving.ts";
import { type Head, type HeadChoice, headOfOption, headOptions } from "../rig/head.ts";
import { cupOf, isBinaural, ofSpeakers } from "../rig/kinds.ts";
import { cup, rig } from "../rig/rig.ts";
import { diedAtWork, marked } from "../storage/crash-mark.ts";
import { readRigFiles } from "../storage/files.ts";
import { viewId } from "../ui/route.ts";

interface Audience {
  value: string;
  title: string;
  /** Who sits where the filters expect `designed`. */
  headFor(designed: Head): HeadChoice;
  /** The rig's own listener, whom its tuning and its measurement describe. */
  isOwner?: boolean;
}

/** The latest result. It stays on show while the next is worked out. */
export const analysis = signal<Analysis | undefined>(undefined);
export const speakerAnalysis = computed(() => ofSpeakers(analysis.value));
export const isAnalysing = signal(true);
export const sections = computed(() => (analysis.value ? reportSections(analysis.value) : []));

/** The expected figures allow for another person's head by themselves, so they need no stand-in. */
const OWNER: Audience = {
  value: "design",
  title: "The head that the filters are designed for",
  isOwner: true,
  headFor: (designed) => designed,
};

export const audiences = computed((): Audience[] => [
  OWNER,
  ...headOptions.value.map((option) => ({ ...option, headFor: () => headOfOption(option.value) })),
]);

/** It is not stored, and holds in the Analysis view alone: everywhere else, the forecast is the user's own. */
export const chosenAudience = signal(OWNER.value);
export const audience = computed(
  () =>
    (viewId.value === "analysis" && audiences.value.find(({ value }) => value === chosenAudience.value)) ||
    OWNER,
);

async function analyse(design: Rig, { headFor, isOwner }: Audience, abort: AbortSignal): Promise<Analysis> {
  // A cup's filters are made for no head in particular.
  if (cupOf(design)) {
    return watchSolving((watch) => runJob("analyse", { rig: design }, watch), abort);
  }
  const measured = isOwner ? design.measured : undefined;
  const listeners = design.listeners.map(({ head, tuning, ...seat }) => ({
    ...seat,
    head: measured === undefined ? headFor(head) : head,
    tuning: isOwner ? tuning : undefined,
  }));
  const playback = parseRig({ ...design, listeners, measured });
  const files = await readRigFiles(design, playback);
  return runJob("analyse", { rig: design, playback }, { files, signal: abort });
}

async function score(design: Rig, listening: Audience, abort: AbortSignal): Promise<void> {
  isAnalysing.value = true;
  try {
    analysis.value = await marked(() => analyse(design, listening, abort));
    clearProblem("analysis");
  } catch (error) {
    if (abort.aborted) return;
    analysis.value = undefined;
    if (!isCancellation(error))
      reportProblem("analysis", toProblem(error, "The analysis could not be worked out."));
  }
  isAnalysing.value = false;
}

const fatalRig = diedAtWork ? rig.peek() : undefined;

const isPutOff = computed(
  () => isBinaural(rig.value) || (cup.value !== undefined && viewId.value !== "analysis"),
);

effect(() => {
  // Only the Analysis view shows a cup's figures, and they would take a core from the sound.
  if (isPutOff.value) {
    clearProblem("analysis");
    analysis.value = undefined;
    return;
  }
  if (rig.value === fatalRig) {
    isAnalysing.value = false;
    reportProblem("analysis", {
      what: "This page closed while it was analysing your set-up, perhaps because it ran out of memory.",
      cure: "Reload to try again, choose a smaller set-up, or save the rig and use earfield analyze.",
    });
    return;
  }
  const outdated = new AbortController();
  void score({ ...rig.value, audition: undefined }, audience.value, outdated.signal);
  return () => outdated.abort();
});
