import { expect, type Page } from "@playwright/test";

/** Runs in the page. Keeps each timer and animation frame that has yet to fire. */
function keepPending() {
  const pending = new Map();
  globalThis.pendingWork = pending;
  for (const [ask, cancel, kind] of [
    ["setTimeout", "clearTimeout", "timer"],
    ["setInterval", "clearInterval", "timer"],
    ["requestAnimationFrame", "cancelAnimationFrame", "frame"],
  ]) {
    const [nativeAsk, nativeCancel] = [globalThis[ask], globalThis[cancel]];
    globalThis[ask] = (action, ...rest) => {
      const fire = (...given) => {
        if (ask !== "setInterval") pending.delete(kind + id);
        action(...given);
      };
      const id = nativeAsk(fire, ...rest);
      pending.set(kind + id, `${ask} ${rest[0] ?? ""} ${action}`);
      return id;
    };
    globalThis[cancel] = (id) => {
      pending.delete(kind + id);
      nativeCancel(id);
    };
  }
}

/** Call it before the page loads, for `expectAtRest`. */
export async function watchPendingWork(page: Page): Promise<void> {
  await page.addInitScript(keepPending);
}

/** Requires a tapped page to come to rest: its sound suspended, and no timer, frame or animation left to run. */
export async function expectAtRest(page: Page): Promise<void> {
  const read = () => ({
    sound: globalThis.tap?.context.state ?? "suspended",
    pending: [...pendingWork.values()],
    animations: document.getAnimations().length,
  });
  await expect
    .poll(() => page.evaluate(read), { intervals: [100], timeout: 60_000 })
    .toEqual({ sound: "suspended", pending: [], animations: 0 });
}
