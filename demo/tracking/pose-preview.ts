import type { Pose } from "earfield";
import type { Tracker } from "earfield/tracking";
import { NO_OFFSET } from "./drag-tracker.ts";

const HOLD_MS = 2000;
const GLIDE_MS = 1500;

/** Where to draw a tracker's head while there is no engine to ask. Each call gives the offset from the seat. */
export function previewOffset(tracker: Tracker): () => Pose {
  let last = NO_OFFSET;
  let seenMs = 0;
  tracker.subscribe(({ pose }) => {
    last = pose;
    seenMs = performance.now();
  });
  return () => {
    if (tracker.state === "tracking") return last;
    const glide = Math.min(1, Math.max(0, (performance.now() - seenMs - HOLD_MS) / GLIDE_MS));
    const left = (1 + Math.cos(Math.PI * glide)) / 2;
    const [x, y, z] = last.position;
    return { ...last, position: [left * x, left * y, left * z], yaw: left * last.yaw };
  };
}
