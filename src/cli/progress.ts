const QUIET_FOR_MS = 1000;
const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";

/** Says nothing about short work. A terminal gets one line that changes; a log gets a new line now and then. */
export class Progress {
  private readonly label: string;
  private readonly startMs = performance.now();
  private nextReportMs = QUIET_FOR_MS;

  constructor(label: string) {
    this.label = label;
  }

  update(fraction: number): void {
    const elapsedMs = performance.now() - this.startMs;
    if (elapsedMs < this.nextReportMs || fraction <= 0) return;
    const secondsLeft = Math.ceil((elapsedMs / 1000) * (1 / fraction - 1));
    const line = `${this.label}: ${Math.floor(100 * fraction)}%, about ${secondsLeft} s left`;
    const { isTTY } = process.stderr;
    process.stderr.write(isTTY ? CLEAR_LINE + line : `${line}\n`);
    this.nextReportMs = elapsedMs + (isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
  }

  clear(): void {
    if (process.stderr.isTTY && this.nextReportMs > QUIET_FOR_MS) process.stderr.write(CLEAR_LINE);
  }
}
