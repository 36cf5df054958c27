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

/** Plays a pose file in real time, from its first row. Throws if the file is not one. */
export function createReplayTracker(
  file: Uint8Array,
  { seat = CENTRED_POSE, loop = false }: ReplayOptions = {},
): Tracker {
  const { track } = readPoseFile(file, "The pose file");
  const startMs = performance.now();
  const firstSeconds = track.secondsOf(0);
  const lengthSeconds = track.secondsOf(track.length - 1) - firstSeconds;
  const poseAt = (timeMs: number): Pose => {
    const seconds = (timeMs - startMs) / 1000;
    const intoFile = loop && lengthSeconds > 0 ? seconds % lengthSeconds : seconds;
    return offsetFrom(seat, track.poseAt(firstSeconds + intoFile, seat));
  };
  return createTracker(
    asRecording({
      silentWhenStill: true,
      poseAt,
      start(sink) {
        const timer = setInterval(() => {
          const nowMs = performance.now();
          sink.pose(poseAt(nowMs), nowMs);
        }, POLL_MS);
        return () => clearInterval(timer);
      },
    }),
  );
}
