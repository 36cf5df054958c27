const QUIET_FOR_MS = 1000;
const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";

let isLineShown = false;

/** A terminal gets one line that changes. A log keeps every line. */
function show(line: string): void {
  isLineShown = process.stderr.isTTY === true;
  process.stderr.write(isLineShown ? CLEAR_LINE + line : `${line}\n`);
}

/** Call it before printing anything that is to stay. */
export function clearProgress(): void {
  if (isLineShown) process.stderr.write(CLEAR_LINE);
  isLineShown = false;
}

/** Gives `work` a way to report its fraction done, from 0 to 1. Nothing is said about short work. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (fraction: number) => void) => Result | Promise<Result>,
): Promise<Result> {
  const startMs = performance.now();
  let nextReportMs = QUIET_FOR_MS;
  try {
    return await work((fraction) => {
      const elapsedMs = performance.now() - startMs;
      if (elapsedMs < nextReportMs || fraction <= 0 || fraction >= 1) return;
      const secondsLeft = Math.ceil((elapsedMs / 1000) * (1 / fraction - 1));
      show(`${label}: ${Math.floor(100 * fraction)}%, about ${secondsLeft} s left`);
      nextReportMs = elapsedMs + (process.stderr.isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
    });
  } finally {
    clearProgress();
  }
}

/** For work that cannot say how far it has got. A log hears of it only if it is known to be slow. */
export function announce(label: string, isSlow: boolean): void {
  if (isSlow || process.stderr.isTTY) show(`${label}…`);
}
