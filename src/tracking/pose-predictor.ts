import type { Pose } from "../geometry/pose.ts";
import {
  conjugate,
  fromAngles,
  fromRotationVector,
  multiply,
  type Quaternion,
  toAngles,
  toRotationVector,
} from "../geometry/quaternion.ts";
import { distance, toRadians } from "../geometry/vector.ts";
import { smoothStep } from "../math/scalar.ts";
import { type AxisLimits, AxisPredictor } from "./axis-predictor.ts";

/** `jump` is a surprise that neither noise nor a neck explains: a re-centre, or a tracker's glitch. */
const TRAVEL = { acceleration: 8, lead: 0.15, jump: 0.04 };
const TURN = { acceleration: toRadians(1500), lead: toRadians(40), jump: toRadians(9) };
const AXES: (AxisLimits & { jump: number })[] = [TRAVEL, TRAVEL, TRAVEL, TURN, TURN, TURN];

/** Samples that arrive in a burst say nothing new about speed, so the last stands for them all. */
const BURST_SECONDS = 0.002;
/** A sender of position and angles in two messages sends the second within this time. */
const SECOND_HALF_SECONDS = 0.008;
/** After a longer gap, the motion before it says nothing about the motion after it. */
const LONGEST_STEP_SECONDS = 0.35;
const FURTHEST_AHEAD_SECONDS = 0.3;
const STALE_FADE_SECONDS = 0.25;

/** All that is known once a sample has been taken in. It is never changed, so a sample can be taken back. */
interface Estimate {
  seconds: number;
  pose: Pose;
  rotation: Quaternion;
  /** x, y, z, then the turns about the room's axes summed step by step, so that nothing wraps at 180°. */
  coordinates: number[];
  axes: AxisPredictor[];
  usualStepSeconds: number;
}

function withSample(last: Estimate, seconds: number, pose: Pose): Estimate {
  const stepSeconds = seconds - last.seconds;
  const rotation = fromAngles(pose);
  const turn = toRotationVector(multiply(rotation, conjugate(last.rotation)));
  const coordinates = [
    ...pose.position,
    ...turn.map((radians, axis) => last.coordinates[3 + axis] + radians),
  ];
  const continues = stepSeconds > 0 && stepSeconds < LONGEST_STEP_SECONDS;
  const axes = AXES.map((limits, axis) => {
    const allowed = limits.jump + 2 * limits.acceleration * stepSeconds ** 2;
    const jumped = !continues || Math.abs(coordinates[axis] - last.axes[axis].predict(stepSeconds)) > allowed;
    if (jumped) return new AxisPredictor(seconds, coordinates[axis], limits);
    const next = last.axes[axis].clone();
    next.add(seconds, coordinates[axis]);
    return next;
  });
  const usualStepSeconds =
    last.usualStepSeconds + (continues ? 0.2 * (stepSeconds - last.usualStepSeconds) : 0);
  return { seconds, pose, rotation, coordinates, axes, usualStepSeconds };
}

/** Which half of a pose is new, if the other is repeated exactly. */
function changedHalf(from: Pose, to: Pose): "position" | "angles" | undefined {
  const moved = distance(from.position, to.position) > 0;
  const turned = from.yaw !== to.yaw || from.pitch !== to.pitch || from.roll !== to.roll;
  if (moved === turned) return undefined;
  return moved ? "position" : "angles";
}

/** Smooths a stream of head poses, and says where the head will be. */
export class PosePredictor {
  private latest: Estimate;
  /** As things stood before the latest burst, which may be a single sample. */
  private beforeBurst: Estimate;
  private burstSeconds: number;

  constructor(seconds: number, pose: Pose) {
    this.beforeBurst = {
      seconds: Number.NEGATIVE_INFINITY,
      pose,
      rotation: fromAngles(pose),
      coordinates: [0, 0, 0, 0, 0, 0],
      axes: [],
      usualStepSeconds: 0.05,
    };
    this.burstSeconds = seconds;
    this.latest = withSample(this.beforeBurst, seconds, pose);
  }

  /** The head was at `pose`, which is finite, at `seconds`. */
  add(seconds: number, pose: Pose): void {
    const { latest, beforeBurst, burstSeconds } = this;
    const sinceSeconds = Math.abs(seconds - burstSeconds);
    const halves = [changedHalf(beforeBurst.pose, latest.pose), changedHalf(latest.pose, pose)];
    if (sinceSeconds < SECOND_HALF_SECONDS && halves.includes("position") && halves.includes("angles")) {
      this.latest = withSample(beforeBurst, latest.seconds, pose);
    } else if (sinceSeconds < BURST_SECONDS) {
      this.latest = withSample(beforeBurst, Math.max(seconds, latest.seconds), pose);
    } else {
      this.beforeBurst = latest;
      this.burstSeconds = seconds;
      this.latest = withSample(latest, seconds, pose);
    }
  }

  /**
   * The pose expected at `seconds`, when nothing has been heard for `silentSeconds`. If samples stop, the
   * prediction does not run on: it settles back on the last pose that was seen.
   */
  predict(seconds: number, silentSeconds: number): Pose {
    const { seconds: sampleSeconds, rotation, coordinates, axes, usualStepSeconds } = this.latest;
    const overdueSeconds = Math.max(0, silentSeconds - 2 * usualStepSeconds - 0.02);
    const aheadSeconds = Math.max(
      0,
      Math.min(seconds - sampleSeconds - overdueSeconds, FURTHEST_AHEAD_SECONDS),
    );
    const trust = smoothStep(overdueSeconds, STALE_FADE_SECONDS, 0);
    const [x, y, z, ...turn] = axes.map((axis, at) => trust * (axis.predict(aheadSeconds) - coordinates[at]));
    return {
      position: [coordinates[0] + x, coordinates[1] + y, coordinates[2] + z],
      ...toAngles(multiply(fromRotationVector([turn[0], turn[1], turn[2]]), rotation)),
    };
  }
}
