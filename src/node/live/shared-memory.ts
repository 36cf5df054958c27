// What changes too often for messages, each of which would wake the other thread.
import type { Pose } from "../../geometry/pose.ts";
import { LIMITS } from "../../limits.ts";
import type { PoseSample } from "../../tracking/head-follower.ts";

/** x, y, z, yaw, pitch, roll */
const POSE_VALUES = 6;

function writePose(into: Float64Array, at: number, { position, yaw, pitch, roll }: Pose): void {
  into.set(position, at);
  into[at + 3] = yaw;
  into[at + 4] = pitch;
  into[at + 5] = roll;
}

const readPose = (from: Float64Array, at: number): Pose => ({
  position: [from[at], from[at + 1], from[at + 2]],
  yaw: from[at + 3],
  pitch: from[at + 4],
  roll: from[at + 5],
});

export const GAUGE = {
  isIdle: 0,
  silentSeconds: 1,
  hasSounded: 2,
  driftPpm: 3,
  underruns: 4,
  delaySeconds: 5,
  outputSeconds: 6,
  positionSeconds: 7,
} as const;
const FIRST_POSE = Object.keys(GAUGE).length;
const FIRST_LEVEL = FIRST_POSE + LIMITS.maxListeners * POSE_VALUES;

/** The sound thread's readings, for display. A reader may see parts of two moments. */
export class Gauges {
  /** [GAUGE], then [listener][POSE_VALUES], then each output's level. */
  readonly values: Float64Array;

  constructor(readonly memory = new SharedArrayBuffer(8 * (FIRST_LEVEL + LIMITS.maxDrivers))) {
    this.values = new Float64Array(memory);
  }

  writePoses(poses: readonly Pose[]): void {
    for (let listener = 0; listener < poses.length; listener++)
      writePose(this.values, FIRST_POSE + listener * POSE_VALUES, poses[listener]);
  }

  readPose(listener: number): Pose {
    return readPose(this.values, FIRST_POSE + listener * POSE_VALUES);
  }

  writeLevels(levels: Float32Array): void {
    for (let output = 0; output < levels.length && output < LIMITS.maxDrivers; output++)
      this.values[FIRST_LEVEL + output] = levels[output];
  }

  readLevels(outputs: number): Float32Array {
    return Float32Array.from({ length: outputs }, (_, output) => this.values[FIRST_LEVEL + output] ?? 0);
  }
}

/** A power of two, so that the count may wrap. */
const RING_SAMPLES = 256;
/** The pose, then the listener, the two times and the error. */
const SAMPLE_VALUES = POSE_VALUES + 4;

/** Trackers' samples, from one writer to one reader. A reader that falls behind gets the newest. */
export class SampleRing {
  private readonly written: Int32Array;
  /** [RING_SAMPLES][SAMPLE_VALUES] */
  private readonly values: Float64Array;
  private readCount = 0;

  constructor(readonly memory = new SharedArrayBuffer(8 * (1 + RING_SAMPLES * SAMPLE_VALUES))) {
    this.written = new Int32Array(memory, 0, 1);
    this.values = new Float64Array(memory, 8);
  }

  write(listener: number, { pose, measuredSeconds, receivedSeconds, errorMetres = 0 }: PoseSample): void {
    const at = (this.written[0] & (RING_SAMPLES - 1)) * SAMPLE_VALUES;
    writePose(this.values, at, pose);
    this.values.set([listener, measuredSeconds, receivedSeconds, errorMetres], at + POSE_VALUES);
    Atomics.add(this.written, 0, 1);
  }

  /** Takes no more than the newest `most`, which leaves the writer room unless it is near the ring's length. */
  drain(most: number, take: (listener: number, sample: PoseSample) => void): void {
    const { values } = this;
    const written = Atomics.load(this.written, 0);
    for (let back = Math.min(most, (written - this.readCount) | 0); back > 0; back--) {
      const at = ((written - back) & (RING_SAMPLES - 1)) * SAMPLE_VALUES;
      const rest = at + POSE_VALUES;
      take(values[rest], {
        pose: readPose(values, at),
        measuredSeconds: values[rest + 1],
        receivedSeconds: values[rest + 2],
        errorMetres: values[rest + 3],
      });
    }
    this.readCount = written;
  }
}
