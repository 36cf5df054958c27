import { signal, untracked } from "@preact/signals";
import { useLayoutEffect, useState } from "preact/hooks";

const isPageHidden = signal(document.hidden);
document.addEventListener("visibilitychange", () => {
  isPageHidden.value = document.hidden;
});

/**
 * Looks at something that changes with no notice, every `periodMs`. Only the calling component is drawn again,
 * and only when the value, which must be plain data, is a different one. Each look wakes the browser, so there
 * are none while the page is hidden, or while `mayChange` is false.
 */
export function useSampled<T>(read: () => T, periodMs: number, mayChange = true): T {
  const [, redraw] = useState(0);
  const isLooking = mayChange && !isPageHidden.value;
  const value = untracked(read);
  useLayoutEffect(() => {
    if (!isLooking) return;
    const shown = JSON.stringify(value);
    let pending = 0;
    // On the clock's beat, so that things with the same period share a frame, however long each took to draw.
    const wait = (): void => {
      pending = window.setTimeout(look, periodMs - (performance.now() % periodMs) + 1);
    };
    const look = (): void => (JSON.stringify(read()) === shown ? wait() : redraw((count) => count + 1));
    wait();
    return () => clearTimeout(pending);
  });
  return value;
}
