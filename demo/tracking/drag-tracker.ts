import { signal } from "@preact/signals";
import type { Pose } from "earfield";
import { createTracker, type PoseSink, type Tracker } from "earfield/tracking";

export const NO_OFFSET: Pose = { position: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 };

/** A head that is moved by hand. */
export class DraggedHead {
  /** From the seat. */
  readonly offset = signal(NO_OFFSET);
  readonly tracker: Tracker;
  private sink: PoseSink | undefined;

  constructor() {
    this.tracker = createTracker({
      silentWhenStill: true,
      start: (sink) => {
        this.sink = sink;
        sink.pose(NO_OFFSET);
        return () => {
          this.sink = undefined;
        };
      },
    });
  }

  moveTo(offset: Pose): void {
    this.offset.value = offset;
    this.sink?.pose(offset);
  }
}
