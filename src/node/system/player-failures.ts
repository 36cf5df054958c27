/** After this many failures in a row, the programs get the device back. */
const MOST_FAILURES = 5;
/** A player that has lasted this long has not failed in a row. */
const RECOVERED_MS = 15_000;

/** Counts a player's failures in a row, and says when it may be started again. */
export class PlayerFailures {
  private inARow = 0;
  private reopenMs = 0;

  constructor(private readonly restMs: number) {}

  get areTooMany(): boolean {
    return this.inARow >= MOST_FAILURES;
  }

  get mayReopen(): boolean {
    return Date.now() >= this.reopenMs;
  }

  /** Returns true for the first of a row, which alone is worth telling. */
  add(openedMs: number): boolean {
    const now = Date.now();
    this.inARow = now - openedMs > RECOVERED_MS ? 1 : this.inARow + 1;
    this.reopenMs = now + this.restMs;
    return this.inARow === 1;
  }

  forget(): void {
    this.inARow = 0;
  }
}
