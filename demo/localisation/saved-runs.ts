import { signal } from "@preact/signals";
import { clearProblem, reportProblem } from "../problems/problems.ts";
import { type Run, runSchema } from "./run.ts";

/** Each run has a key of its own, holding `{ version, value }`, so that damage to one spares the rest. */
const KEY_PREFIX = "earfield.localisation.run.";
const RUN_VERSION = 1;
const TOPIC = "localisation storage";

/** By key, what this page last read or wrote. Anything else that is found there is not ours to replace. */
const knownText = new Map<string, string>();

/** Newest first. */
export const runs = signal<readonly Run[]>([]);
/** How many stored runs are damaged, or come from a newer version. */
export const unreadableRuns = signal(0);

const keyOf = (run: Run): string => KEY_PREFIX + run.startedAt;
const without = (run: Run): Run[] => runs.peek().filter((other) => keyOf(other) !== keyOf(run));

function hold(run: Run): void {
  runs.value = [...without(run), run].sort((a, b) => b.startedAt.localeCompare(a.startedAt));
}

/** Takes in what is stored under a key, and says whether it could be read. */
function load(key: string): boolean {
  try {
    const text = localStorage.getItem(key) ?? "";
    const { version, value } = JSON.parse(text);
    if (version !== RUN_VERSION) return false;
    const run = runSchema.parse(value);
    if (keyOf(run) !== key) return false;
    knownText.set(key, text);
    hold(run);
    return true;
  } catch {
    return false;
  }
}

function reportUnsaved(cause: string): void {
  reportProblem(TOPIC, {
    what: `This run is not being saved: ${cause}.`,
    cure: "You can carry on, but export the answers before you close or reload this page.",
  });
}

/** A run that cannot be stored is still held for as long as the page is open. */
export function saveRun(run: Run): void {
  const key = keyOf(run);
  try {
    const stored = localStorage.getItem(key);
    if (stored === null || stored === knownText.get(key)) {
      const text = JSON.stringify({ version: RUN_VERSION, value: run });
      localStorage.setItem(key, text);
      knownText.set(key, text);
      clearProblem(TOPIC);
    } else if (load(key)) {
      reportProblem(TOPIC, {
        what: "This run has moved on in another tab, so that last step was dropped.",
        cure: "This page now shows the latest step. Carry on in one tab only.",
      });
      return;
    } else {
      reportUnsaved("its stored copy is damaged or comes from a newer earfield, and is left as it is");
    }
  } catch {
    reportUnsaved("the browser's storage is full or turned off");
  }
  hold(run);
}

export function deleteRun(run: Run): void {
  const key = keyOf(run);
  if (knownText.has(key) && localStorage.getItem(key) === knownText.get(key)) localStorage.removeItem(key);
  runs.value = without(run);
}

try {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
  unreadableRuns.value = keys.filter((key) => !load(key)).length;
} catch {
  // Storage is turned off, which the first save will report.
}
