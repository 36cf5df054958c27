import { useLayoutEffect, useState } from "preact/hooks";

/**
 * Looks at something that changes with no notice, each frame or every `periodMs`. Only the calling
 * component is drawn again, and only when the value, which must be plain data, is a different one.
 */
export function useSampled<T>(read: () => T, periodMs?: number): T {
  const [, redraw] = useState(0);
  const value = read();
  useLayoutEffect(() => {
    const shown = JSON.stringify(value);
    let pending = 0;
    const wait = (): void => {
      pending = periodMs ? window.setTimeout(look, periodMs) : requestAnimationFrame(look);
    };
    const look = (): void => (JSON.stringify(read()) === shown ? wait() : redraw((count) => count + 1));
    wait();
    return () => (periodMs ? clearTimeout(pending) : cancelAnimationFrame(pending));
  });
  return value;
}
