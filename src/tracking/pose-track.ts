import { blendPoses, completePose, type Pose } from "../geometry/pose.ts";
import { HeadFollower } from "./head-follower.ts";

export const POSE_COLUMNS = ["time", "x", "y", "z", "yaw", "pitch", "roll"] as const;

/** Rows further apart than this are key frames, not a tracker's samples. */
const KEY_FRAME_SECONDS = 0.1;
const FILL_SECONDS = 1 / 60;

/** A recorded head movement, in the rig's frame. */
export class PoseTrack {
  readonly length: number;

  /** `rows` is [row][POSE_COLUMNS] in time order, and not empty. NaN stands for the seat's value. */
  constructor(private readonly rows: Float64Array) {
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

  /** The rows in order. With `fillGaps`, the head moves steadily from one key frame to the next. */
  *samples(seat: Pose, fillGaps: boolean): Generator<{ seconds: number; pose: Pose }, undefined> {
    for (let row = 0; row < this.length; row++) {
      const seconds = this.secondsOf(row);
      const pose = this.poseOf(row, seat);
      yield { seconds, pose };
      const gapSeconds = row + 1 < this.length ? this.secondsOf(row + 1) - seconds : 0;
      if (!fillGaps || gapSeconds <= KEY_FRAME_SECONDS) continue;
      const next = this.poseOf(row + 1, seat);
      const steps = Math.round(gapSeconds / FILL_SECONDS);
      // Nothing before the sound starts needs filling in.
      for (let step = Math.max(1, Math.floor(-seconds / FILL_SECONDS)); step < steps; step++) {
        yield { seconds: seconds + (gapSeconds * step) / steps, pose: blendPoses(pose, next, step / steps) };
      }
    }
  }
}

/** Where a head is expected `leadSeconds` after `nowSeconds`. Time never runs backwards between calls. */
export type HeadMotion = (nowSeconds: number, leadSeconds: number) => Pose;

/** Plays a track as a live tracker would, each row `latencySeconds` late. With no latency, key frames are joined up. */
export function followTrack(track: PoseTrack, seat: Pose, latencySeconds?: number): HeadMotion {
  const follower = new HeadFollower(seat, Number.POSITIVE_INFINITY);
  // The head was already there when the sound began.
  if (track.secondsOf(0) <= 0) follower.place(track.poseOf(0, seat));
  const samples = track.samples(seat, latencySeconds === undefined);
  let { value: next } = samples.next();
  return (nowSeconds, leadSeconds) => {
    for (; next && next.seconds + (latencySeconds ?? 0) <= nowSeconds; next = samples.next().value) {
      const receivedSeconds = next.seconds + (latencySeconds ?? 0);
      follower.track({ pose: next.pose, measuredSeconds: next.seconds, receivedSeconds });
    }
    return follower.poseAt(nowSeconds, leadSeconds);
  };
}
