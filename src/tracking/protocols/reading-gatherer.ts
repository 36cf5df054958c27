import type { Pose } from "../../geometry/pose.ts";
import type { Reading } from "./reading.ts";

/** A 14-bit value takes 2 ms on a MIDI cable, and frames come at least 10 ms apart. */
const FRAME_GAP_MS = 6;

/**
 * Joins values that are sent one at a time into whole poses. Such senders mark no frames, so one ends when it is
 * full, when a value comes round again, or at a pause. Half of a quaternion that changes sign is a wild turn.
 */
export class ReadingGatherer {
  private readonly parts = new Set<string>();
  private pose?: Partial<Pose>;
  private startMs = 0;
  private latestMs = 0;
  private pause?: ReturnType<typeof setTimeout>;

  constructor(private readonly deliver: (pose: Partial<Pose>, timeMs: number) => void) {}

  add({ pose, part }: Reading, timeMs: number): void {
    if (!part || this.parts.has(part.name) || timeMs - this.latestMs > FRAME_GAP_MS) this.flush();
    if (this.parts.size === 0) this.startMs = timeMs;
    this.latestMs = timeMs;
    this.pose = pose;
    if (!part || this.parts.add(part.name).size >= part.of) {
      this.flush();
    } else {
      clearTimeout(this.pause);
      this.pause = setTimeout(() => this.flush(), FRAME_GAP_MS);
    }
  }

  /** Forgets an unfinished frame. */
  clear(): void {
    clearTimeout(this.pause);
    this.parts.clear();
    this.pose = undefined;
  }

  private flush(): void {
    const { pose } = this;
    this.clear();
    if (pose) this.deliver(pose, this.startMs);
  }
}
