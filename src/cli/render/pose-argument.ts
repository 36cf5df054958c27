import { EarfieldError } from "../../errors.ts";
import type { Pose } from "../../geometry/pose.ts";
import { counted } from "../../io/counted.ts";
import { readPoseFile } from "../../io/pose-file.ts";
import { LIMITS } from "../../limits.ts";
import { readInputFile } from "../../node/files/input-file.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { followScript, type HeadMotion, type PoseScript, type PoseTrack } from "../../tracking/pose-track.ts";

export interface PoseOptions {
  /** One file for each listener, in the rig's order. */
  poses?: string[];
  /** Milliseconds. */
  poseLatency?: number;
}

export async function openMotions(
  options: PoseOptions,
  seats: Pose[],
  soundSeconds?: number,
): Promise<HeadMotion[]> {
  return followScript(await openPoseScript(options, seats, soundSeconds), seats);
}

/** `soundSeconds`, where it is known, shows up a file whose movement the sound never reaches. */
export async function openPoseScript(
  { poses = [], poseLatency }: PoseOptions,
  seats: Pose[],
  soundSeconds?: number,
): Promise<PoseScript> {
  if (poseLatency !== undefined && poses.length === 0) {
    throw new EarfieldError("--pose-latency has no poses to delay. Add --poses FILE.");
  }
  if (poses.length > seats.length) {
    throw new EarfieldError(
      `There are ${poses.length} pose files for ${counted(seats.length, "listener")}. Give at most one each.`,
    );
  }
  const tracks: PoseTrack[] = [];
  for (const [listener, path] of poses.entries()) {
    const bytes = await readInputFile(path, "pose", LIMITS.maxPoseBytes);
    const { track, warnings } = readPoseFile(bytes, path, { seat: seats[listener], soundSeconds });
    reportWarnings(warnings);
    tracks.push(track);
  }
  return { tracks, latencySeconds: poseLatency === undefined ? undefined : poseLatency / 1000 };
}
