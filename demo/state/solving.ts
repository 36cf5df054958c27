import { computed, signal } from "@preact/signals";

export interface Watch {
  onProgress: (fraction: number) => void;
  signal: AbortSignal;
}

/** Work that ends sooner than this is never shown, so that a preset does not flash a bar. */
const SHOW_AFTER_MS = 1500;

const CANCELLED = new DOMException("The work was cancelled.", "AbortError");

const fractions = signal<ReadonlyMap<AbortController, number>>(new Map());

/** How far the slowest piece of work on a cup has come. Undefined when there is none. */
export const solvedFraction = computed(() =>
  fractions.value.size > 0 ? Math.min(...fractions.value.values()) : undefined,
);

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
  const signal = outdated ? AbortSignal.any([work.signal, outdated]) : work.signal;
  const startMs = performance.now();
  let hasEnded = false;
  const onProgress = (fraction: number): void => {
    if (hasEnded || performance.now() - startMs < SHOW_AFTER_MS) return;
    fractions.value = new Map(fractions.peek()).set(work, fraction);
  };
  try {
    return await task({ onProgress, signal });
  } catch (error) {
    throw signal.aborted ? CANCELLED : error;
  } finally {
    hasEnded = true;
    const rest = new Map(fractions.peek());
    if (rest.delete(work)) fractions.value = rest;
  }
}
