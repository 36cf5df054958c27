import { signal } from "@preact/signals";
import { clearProblem, reportProblem, toProblem } from "../problems/problems.ts";
import type { Watch } from "../problems/solving.ts";

export const TOPIC = "measuring";

/** Names what happens next, and gives the means to follow it and to stop it. */
export type Begin = (title: string) => Watch;

export const activity = signal<{ title: string; fraction?: number } | undefined>(undefined);

let running = new AbortController();

export function stopActivity(): void {
  running.abort();
  activity.value = undefined;
}

/** One thing at a time. `what` heads any failure. */
export async function run(what: string, action: (begin: Begin) => Promise<void>): Promise<void> {
  if (activity.value) return;
  running = new AbortController();
  const { signal: abort } = running;
  const begin = (title: string): Watch => {
    abort.throwIfAborted();
    activity.value = { title };
    const onProgress = (fraction: number): void => {
      if (!abort.aborted) activity.value = { title, fraction };
    };
    return { signal: abort, onProgress };
  };
  clearProblem(TOPIC);
  try {
    await action(begin);
  } catch (error) {
    if (!abort.aborted) reportProblem(TOPIC, toProblem(error, what));
  }
  if (!abort.aborted) activity.value = undefined;
}
