import { CENTRED_POSE, offsetFrom, type Pose } from "../geometry/pose.ts";
import { readPoseFile } from "../io/pose-file.ts";
import { createTracker } from "../tracking/create-tracker.ts";
import type { Tracker } from "../tracking/tracker.ts";

const POLL_MS = 8;
/** Keeps a file of one row from looping without end within one poll. */
const SHORTEST_LOOP_MS = 100;

export interface ReplayOptions {
  /** The listener's seat, since a pose file is in the rig's frame. The origin by default. */
  seat?: Pose;
  /** Start again at the end, rather than hold the last pose. */
  loop?: boolean;
}

/** Plays a pose file in real time, from its first row. Throws if the file is not one. */
export function createReplayTracker(
  file: Uint8Array,
  { seat = CENTRED_POSE, loop = false }: ReplayOptions = {},
): Tracker {
  const { track } = readPoseFile(file, "The pose file");
  return createTracker({
    silentWhenStill: true,
    start(sink) {
      let startMs = performance.now();
      let samples = track.samples(seat, true);
      let next = samples.next().value;
      const timer = setInterval(() => {
        const nowMs = performance.now();
        if (!next && loop && nowMs - startMs > SHORTEST_LOOP_MS) {
          startMs = nowMs;
          samples = track.samples(seat, true);
          next = samples.next().value;
        }
        for (; next; next = samples.next().value) {
          const timeMs = startMs + 1000 * (next.seconds - track.secondsOf(0));
          if (timeMs > nowMs) break;
          sink.pose(offsetFrom(seat, next.pose), timeMs);
        }
      }, POLL_MS);
      return () => clearInterval(timer);
    },
  });
}
