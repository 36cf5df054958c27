import { computed, signal } from "@preact/signals";

export interface Watch {
  onProgress: (fraction: number) => void;
  signal: AbortSignal;
}

/** Work that ends sooner than this is never shown, so that a preset does not flash a bar. */
const SHOW_AFTER_MS = 1500;

/** Work that cannot tell how far it has come is shown later still. */
const SHOW_UNKNOWN_AFTER_MS = 4000;

const CANCELLED = new DOMException("The work was cancelled.", "AbortError");

/** By piece of work, how far it has come. Null if it cannot tell. */
const fractions = signal<ReadonlyMap<AbortController, number | null>>(new Map());

/** Whether some work has been going on for long enough to be shown. */
export const isSolving = computed(() => fractions.value.size > 0);

/** How far the slowest piece of work on a cup has come. Undefined when there is none. */
export const solvedFraction = computed(() => {
  const known = [...fractions.value.values()].filter((fraction) => fraction !== null);
  return known.length > 0 ? Math.min(...known) : undefined;
});

export function cancelSolving(): void {
  for (const work of fractions.peek().keys()) work.abort();
}

/** Not any AbortError: browsers also give that name to a device that fails to start. */
export const isCancellation = (error: unknown): boolean => error === CANCELLED;

/** Shows the progress of `task`. If the user cancels it, or `outdated` fires, it rejects with a cancellation. */
export async function watchSolving<T>(
  task: (watch: Watch) => Promise<T>,
  outdated?: AbortSignal,
): Promise<T> {
  const work = new AbortController();
  const cancel = (): void => work.abort();
  outdated?.addEventListener("abort", cancel);
  if (outdated?.aborted) cancel();
  const startMs = performance.now();
  let hasEnded = false;
  const show = (fraction: number | null): void => {
    if (hasEnded || performance.now() - startMs < SHOW_AFTER_MS) return;
    fractions.value = new Map(fractions.peek()).set(work, fraction);
  };
  const slow = setTimeout(() => fractions.peek().has(work) || show(null), SHOW_UNKNOWN_AFTER_MS);
  try {
    return await task({ onProgress: show, signal: work.signal });
  } catch (error) {
    throw work.signal.aborted ? CANCELLED : error;
  } finally {
    hasEnded = true;
    clearTimeout(slow);
    outdated?.removeEventListener("abort", cancel);
    const rest = new Map(fractions.peek());
    if (rest.delete(work)) fractions.value = rest;
  }
}
