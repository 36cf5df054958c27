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
import { toRadians } from "../geometry/vector.ts";
import { smoothStep } from "../math/scalar.ts";
import { type AxisLimits, AxisPredictor } from "./axis-predictor.ts";

/** `jump` is a surprise that neither noise nor a neck explains: a re-centre, or a tracker's glitch. */
const TRAVEL = { acceleration: 8, lead: 0.15, jump: 0.04 };
const TURN = { acceleration: toRadians(1500), lead: toRadians(40), jump: toRadians(9) };
const AXES: (AxisLimits & { jump: number })[] = [TRAVEL, TRAVEL, TRAVEL, TURN, TURN, TURN];

/** Samples that arrive in a burst say nothing new about speed. */
const SHORTEST_STEP_SECONDS = 0.002;
/** After a longer gap, the motion before it says nothing about the motion after it. */
const LONGEST_STEP_SECONDS = 0.35;
const FURTHEST_AHEAD_SECONDS = 0.3;
const STALE_FADE_SECONDS = 0.25;

/** Smooths a stream of head poses, and says where the head will be. */
export class PosePredictor {
  private axes: AxisPredictor[] = [];
  /** x, y, z, then the turns about the room's axes summed step by step, so that nothing wraps at 180°. */
  private coordinates = [0, 0, 0, 0, 0, 0];
  private rotation: Quaternion;
  private sampleSeconds = Number.NEGATIVE_INFINITY;
  private usualStepSeconds = 0.05;

  constructor(seconds: number, pose: Pose) {
    this.rotation = fromAngles(pose);
    this.add(seconds, pose);
  }

  /** The head was at `pose`, which is finite, at `seconds`. */
  add(seconds: number, pose: Pose): void {
    const stepSeconds = seconds - this.sampleSeconds;
    if (Math.abs(stepSeconds) < SHORTEST_STEP_SECONDS) return;
    const rotation = fromAngles(pose);
    const turn = toRotationVector(multiply(rotation, conjugate(this.rotation)));
    const coordinates = [
      ...pose.position,
      ...turn.map((radians, axis) => this.coordinates[3 + axis] + radians),
    ];
    const continues = stepSeconds > 0 && stepSeconds < LONGEST_STEP_SECONDS;
    this.axes = AXES.map((limits, axis) => {
      const allowed = limits.jump + 2 * limits.acceleration * stepSeconds ** 2;
      const jumped =
        !continues || Math.abs(coordinates[axis] - this.axes[axis].predict(stepSeconds)) > allowed;
      if (jumped) return new AxisPredictor(seconds, coordinates[axis], limits);
      this.axes[axis].add(seconds, coordinates[axis]);
      return this.axes[axis];
    });
    if (continues) this.usualStepSeconds += 0.2 * (stepSeconds - this.usualStepSeconds);
    this.coordinates = coordinates;
    this.rotation = rotation;
    this.sampleSeconds = seconds;
  }

  /**
   * The pose expected at `seconds`, when nothing has been heard for `silentSeconds`. If samples stop, the
   * prediction does not run on: it settles back on the last pose that was seen.
   */
  predict(seconds: number, silentSeconds: number): Pose {
    const overdueSeconds = Math.max(0, silentSeconds - 2 * this.usualStepSeconds - 0.02);
    const aheadSeconds = Math.max(
      0,
      Math.min(seconds - this.sampleSeconds - overdueSeconds, FURTHEST_AHEAD_SECONDS),
    );
    const trust = smoothStep(overdueSeconds, STALE_FADE_SECONDS, 0);
    const [x, y, z, ...turn] = this.axes.map(
      (axis, at) => trust * (axis.predict(aheadSeconds) - this.coordinates[at]),
    );
    return {
      position: [this.coordinates[0] + x, this.coordinates[1] + y, this.coordinates[2] + z],
      ...toAngles(multiply(fromRotationVector([turn[0], turn[1], turn[2]]), this.rotation)),
    };
  }
}
