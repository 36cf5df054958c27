import type { Page } from "@playwright/test";

/**
 * Waits for the page's workers to serve what they have been asked. A worker's timer cannot fire while it designs,
 * so two in turn outlast a source's glide and its last design, however slow the machine is.
 */
export async function settleWorkers(page: Page): Promise<void> {
  const twoTimers = async () => {
    for (const _ of [1, 2]) await new Promise((resolve) => setTimeout(resolve, 200));
  };
  // A worker that has ended has nothing left to serve.
  await Promise.allSettled(page.workers().map((worker) => worker.evaluate(twoTimers)));
}
