/** More than two quartz clocks drift apart. */
const MAX_DRIFT = 5e-4;
/** No queue is this long: one of the computers has slept. */
const JUMP_MS = 5000;

/** Converts another process's times to ours, by the message that took least long to arrive. */
export class RemoteClock {
  private offsetMs = Number.POSITIVE_INFINITY;
  private previousMs = 0;

  toLocalMs(remoteMs: number, nowMs: number): number {
    const seenMs = nowMs - remoteMs;
    const driftedMs = this.offsetMs + MAX_DRIFT * (nowMs - this.previousMs);
    this.offsetMs = seenMs - driftedMs > JUMP_MS ? seenMs : Math.min(seenMs, driftedMs);
    this.previousMs = nowMs;
    return remoteMs + this.offsetMs;
  }
}
