import { describe, expect, it } from "vitest";
import { record, sway } from "../../test-support/moving-head.ts";
import { CENTRED_POSE, turnBetweenDeg } from "../geometry/pose.ts";
import { fromAngles, toAngles } from "../geometry/quaternion.ts";
import { distance } from "../geometry/vector.ts";
import { standardDeviation } from "../math/scalar.ts";
import { HeadFollower } from "./head-follower.ts";
import { followTrack, PoseTrack } from "./pose-track.ts";

const times = (from, to) =>
  Array.from({ length: Math.round((to - from) * 100) }, (_, step) => from + step / 100);
const at = (more) => ({ ...CENTRED_POSE, ...more });

/** Feeds `motion` at 100 Hz, and gives the pose predicted 80 ms ahead at each step. Undefined is silence. */
function follow(motion, seconds) {
  const follower = new HeadFollower(CENTRED_POSE);
  return times(0, seconds).map((now) => {
    const pose = motion(now);
    if (pose) follower.track({ pose, measuredSeconds: now, receivedSeconds: now });
    return follower.poseAt(now, 0.08);
  });
}

describe("HeadFollower", () => {
  it("predicts a smooth movement to within a millimetre or two", () => {
    for (const [step, pose] of [...follow(sway, 5).entries()].slice(50)) {
      expect(distance(pose.position, sway(step / 100 + 0.08).position)).toBeLessThan(0.002);
      expect(turnBetweenDeg(pose, sway(step / 100 + 0.08))).toBeLessThan(0.2);
    }
  });

  it("takes 179° to −179° as two degrees of travel", () => {
    const poses = follow((now) => at({ yaw: now < 1 ? 179 : -179 }), 3).slice(50);
    for (const pose of poses) expect(turnBetweenDeg(pose, at({ yaw: 180 }))).toBeLessThan(6);
    expect(poses.at(-1).yaw).toBeCloseTo(-179, 1);
  });

  it("takes q and −q as no travel", () => {
    const q = fromAngles({ yaw: 30, pitch: 10, roll: -5 });
    const poses = follow(
      (now) => at(toAngles(q.map((part) => (Math.round(now * 100) % 2 ? -part : part)))),
      1,
    );
    for (const pose of poses.slice(20)) expect(turnBetweenDeg(pose, at(toAngles(q)))).toBeLessThan(1e-6);
  });

  it("steadies a still head on a noisy tracker", () => {
    const motion = followTrack(
      record(() => CENTRED_POSE, 10, { rateHz: 30, noisy: true }),
      CENTRED_POSE,
      0.06,
    );
    const poses = times(0, 10)
      .map((now) => motion(now, 0.03))
      .slice(100);
    expect(standardDeviation(poses.map(({ position }) => position[1]))).toBeLessThan(0.002);
    expect(standardDeviation(poses.map(({ yaw }) => yaw))).toBeLessThan(0.65);
  });

  it("does not run away in a gap, and drops NaN", () => {
    const turning = (now) =>
      now === 0.5 ? at({ yaw: Number.NaN }) : now < 1 || now > 1.5 ? at({ yaw: 60 * now }) : undefined;
    const yaws = follow(turning, 2).map(({ yaw }) => yaw);
    expect(yaws.every(Number.isFinite)).toBe(true);
    expect(Math.max(...yaws.slice(0, 150))).toBeLessThan(70);
    expect(yaws[149]).toBeCloseTo(59.4, 0);
    expect(yaws[199]).toBeCloseTo(60 * 2.07, 0);
  });

  it("sweeps to a jump without overshooting", () => {
    const yaws = follow((now) => at({ yaw: now < 1 ? 0 : 40 }), 2).map(({ yaw }) => yaw);
    expect(Math.max(...yaws)).toBeCloseTo(40, 6);
    expect(yaws[100]).toBeLessThan(15);
  });

  it("holds a lost pose, glides to the seat, and picks the tracker up again", () => {
    const lefts = follow((now) => (now < 1 || now > 6 ? at({ position: [0, 0.2, 0] }) : undefined), 7).map(
      ({ position }) => position[1],
    );
    expect(lefts[290]).toBeCloseTo(0.2);
    for (let step = 300; step < 500; step++)
      expect(Math.abs(lefts[step] - lefts[step - 1])).toBeLessThan(0.003);
    expect(lefts[500]).toBe(0);
    expect(lefts[650]).toBeCloseTo(0.2);
  });

  it("joins up a file's key frames, keeps the seat for missing columns, and holds the last row", () => {
    const rows = [0, 2].flatMap((seconds) => [
      seconds,
      ...Array(6)
        .fill(Number.NaN)
        .with(3, 20 * seconds),
    ]);
    const motion = followTrack(new PoseTrack(Float64Array.from(rows)), at({ position: [1, 2, 0] }));
    const poses = times(0, 10).map((now) => motion(now, 0));
    expect(poses[100].yaw).toBeCloseTo(20, 1);
    expect(poses.at(-1).yaw).toBeCloseTo(40);
    expect(poses.at(-1).position).toEqual([1, 2, 0]);
  });
});
