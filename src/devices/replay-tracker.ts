import { CENTRED_POSE, offsetFrom, type Pose } from "../geometry/pose.ts";
import { readPoseFile } from "../io/pose-file.ts";
import { createTracker } from "../tracking/create-tracker.ts";
import { asRecording } from "../tracking/known-course.ts";
import type { Tracker } from "../tracking/tracker.ts";

const POLL_MS = 16;

export interface ReplayOptions {
  /** The listener's seat, since a pose file is in the rig's frame. The origin by default. */
  seat?: Pose;
  /** Start again at the end, rather than hold the last pose. */
  loop?: boolean;
}

/**
 * Plays a pose file or OpenTrack's CSV log in real time, from its first row. Throws if the file is neither.
 * `warnings` names what was passed over, and any unit that looks wrong. They are fit to show to a user.
 */
export function createReplayTracker(
  file: Uint8Array,
  { seat = CENTRED_POSE, loop = false }: ReplayOptions = {},
): Tracker & { readonly warnings: readonly string[] } {
  const { track, warnings } = readPoseFile(file, "The pose file", { seat, startsAtFirstRow: true });
  const startMs = performance.now();
  const firstSeconds = track.secondsOf(0);
  const lengthSeconds = track.secondsOf(track.length - 1) - firstSeconds;
  const lapMs = loop && lengthSeconds > 0 ? 1000 * lengthSeconds : undefined;
  const lapStartOf = (timeMs: number): number =>
    lapMs ? startMs + lapMs * Math.floor((timeMs - startMs) / lapMs) : startMs;
  const poseAt = (timeMs: number): Pose =>
    offsetFrom(seat, track.poseAt(firstSeconds + (timeMs - lapStartOf(timeMs)) / 1000, seat));
  const tracker = createTracker(
    asRecording({
      silentWhenStill: true,
      poseAt,
      start(sink) {
        let [row, lapStartMs] = [0, startMs];
        const rowMs = (): number => lapStartMs + 1000 * (track.secondsOf(row) - firstSeconds);
        const timer = setInterval(() => {
          const nowMs = performance.now();
          const firstDue = row;
          // Subscribers get every row at its own time, and the poses between rows that are far apart.
          for (; row < track.length && rowMs() <= nowMs; row++)
            sink.pose(offsetFrom(seat, track.poseOf(row, seat)), rowMs());
          if (row === firstDue) sink.pose(poseAt(nowMs), nowMs);
          if (lapStartOf(nowMs) > lapStartMs) [row, lapStartMs] = [0, lapStartOf(nowMs)];
        }, POLL_MS);
        return () => clearInterval(timer);
      },
    }),
  );
  return Object.assign(tracker, { warnings });
}
