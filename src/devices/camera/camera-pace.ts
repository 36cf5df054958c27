import type { Look } from "./camera-protocol.ts";

/** The most of one core that looking may take, and the most when nobody has been seen for a while. */
const SHARE = 0.5;
const IDLE_SHARE = 0.2;
const IDLE_AFTER_MS = 5000;
/** Time left unused counts for this long, so that the rate need not divide the camera's. */
const CREDIT_MS = 100;
/** One stall, such as the machine's sleep, must not stop the tracker for long. */
const MAX_WORK_MS = 500;

/** Decides which frames are looked at. On a slow or busy machine each takes longer, so fewer are. */
export class CameraPace {
  private dueMs = Number.NEGATIVE_INFINITY;
  private faceSeenMs: number | undefined;

  isDue(nowMs: number): boolean {
    return nowMs >= this.dueMs;
  }

  charge(startMs: number, { frame, workMs }: Look): void {
    if (frame.face || this.faceSeenMs === undefined) this.faceSeenMs = startMs;
    const share = startMs - this.faceSeenMs > IDLE_AFTER_MS ? IDLE_SHARE : SHARE;
    this.dueMs = Math.max(this.dueMs, startMs - CREDIT_MS) + Math.min(workMs, MAX_WORK_MS) / share;
  }
}
