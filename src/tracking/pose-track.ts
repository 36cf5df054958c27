import { completePose, type Pose } from "../geometry/pose.ts";
import { HeadFollower } from "./head-follower.ts";
import { poseBetweenRows } from "./pose-between-rows.ts";

export const POSE_COLUMNS = ["time", "x", "y", "z", "yaw", "pitch", "roll"] as const;

/** A recorded head movement, in the rig's frame. */
export class PoseTrack {
  readonly length: number;

  /** `rows` is [row][POSE_COLUMNS] in time order, and not empty. NaN stands for the seat's value. */
  constructor(readonly rows: Float64Array) {
    this.length = rows.length / POSE_COLUMNS.length;
  }

  secondsOf(row: number): number {
    return this.rows[row * POSE_COLUMNS.length];
  }

  poseOf(row: number, seat: Pose): Pose {
    const start = row * POSE_COLUMNS.length + 1;
    const [x, y, z, yaw, pitch, roll] = Array.from(this.rows.subarray(start, start + 6), (value) =>
      Number.isNaN(value) ? undefined : value,
    );
    const position = [x ?? seat.position[0], y ?? seat.position[1], z ?? seat.position[2]] as const;
    return completePose({ position, yaw, pitch, roll }, seat);
  }

  /** The head is in its seat until the first row, moves steadily from each row to the next, and stays at the last. */
  poseAt(seconds: number, seat: Pose): Pose {
    let reached = 0;
    for (let end = this.length; reached < end; ) {
      const middle = (reached + end) >>> 1;
      if (this.secondsOf(middle) <= seconds) reached = middle + 1;
      else end = middle;
    }
    if (reached === 0) return seat;
    const from = this.poseOf(reached - 1, seat);
    if (reached === this.length) return from;
    const fromSeconds = this.secondsOf(reached - 1);
    const gapSeconds = this.secondsOf(reached) - fromSeconds;
    return poseBetweenRows(
      from,
      this.poseOf(reached, seat),
      gapSeconds,
      (seconds - fromSeconds) / gapSeconds,
    );
  }
}

/** Where a head is expected `leadSeconds` after `nowSeconds`. Time never runs backwards between calls. */
export type HeadMotion = (nowSeconds: number, leadSeconds: number) => Pose;

/**
 * A track's future is known, so it is looked up. With `latencySeconds` it stands for a live tracker instead: each row
 * comes that late, and the head is predicted from those that have come.
 */
export function followTrack(track: PoseTrack, seat: Pose, latencySeconds?: number): HeadMotion {
  if (latencySeconds === undefined)
    return (nowSeconds, leadSeconds) => track.poseAt(nowSeconds + leadSeconds, seat);
  const follower = new HeadFollower(seat, Number.POSITIVE_INFINITY);
  // The head was already there when the sound began.
  if (track.secondsOf(0) <= 0) follower.place(track.poseOf(0, seat));
  let row = 0;
  return (nowSeconds, leadSeconds) => {
    for (; row < track.length && track.secondsOf(row) + latencySeconds <= nowSeconds; row++) {
      const measuredSeconds = track.secondsOf(row);
      const receivedSeconds = measuredSeconds + latencySeconds;
      follower.track({ pose: track.poseOf(row, seat), measuredSeconds, receivedSeconds });
    }
    return follower.poseAt(nowSeconds, leadSeconds);
  };
}

/** Recorded movements of the first listeners, in seconds from the start of the sound. */
export interface PoseScript {
  tracks: Pick<PoseTrack, "rows">[];
  latencySeconds?: number;
}

/** A track for which there is no seat is left out. */
export const followScript = ({ tracks, latencySeconds }: PoseScript, seats: readonly Pose[]): HeadMotion[] =>
  tracks
    .slice(0, seats.length)
    .map(({ rows }, listener) => followTrack(new PoseTrack(rows), seats[listener], latencySeconds));
