import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { sway } from "../../test-support/moving-head.ts";
import { createReplayTracker } from "../devices/replay-tracker.ts";
import { CENTRED_POSE, turnBetweenDeg } from "../geometry/pose.ts";
import { distance } from "../geometry/vector.ts";
import { readPoseFile } from "../io/pose-file.ts";
import { toPoseSample } from "../tracking/head-follower.ts";
import { followTrack } from "../tracking/pose-track.ts";
import { Scheduler } from "./scheduler.ts";

const LAYOUT = { sampleRate: 48_000, crossfadeFrames: 512, flightSeconds: 0.003, seats: [CENTRED_POSE] };
const SEEDED = { seed: 14, numRuns: 40 };
const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((value) => value / 1000);
const anyPose = fc.record({
  position: fc.tuple(between(-1, 1), between(-1, 1), between(-1, 1)),
  yaw: between(-180, 180),
  pitch: between(-80, 80),
  roll: between(-60, 60),
});
const fileOf = (rows, header = "time,yaw") => Buffer.from([header, ...rows].join("\n"));
const motionOf = (file, latencySeconds) =>
  followTrack(readPoseFile(file, "p.csv").track, CENTRED_POSE, latencySeconds);

/** Every 10 ms: the pose that is designed for, and whether a new design is asked for. */
function run(seconds, { motion, before }) {
  const scheduler = new Scheduler(LAYOUT, { motions: motion && [motion] });
  return Array.from({ length: Math.round(100 * seconds) }, (_, step) => {
    const now = step / 100;
    before?.(scheduler, now);
    scheduler.advance({ nowSeconds: now, soundSeconds: now, playsOn: false, outputSeconds: 0 });
    return { ...scheduler.poses[0], isAsked: scheduler.next("rig") !== undefined };
  });
}
const yawsOf = (rows, seconds, latencySeconds) =>
  run(seconds, { motion: motionOf(fileOf(rows), latencySeconds) }).map(({ yaw }) => yaw);
const leadSeconds = run(0.01, { motion: (_, lead) => ({ ...CENTRED_POSE, yaw: lead }) })[0].yaw;

/** Hands over [seconds, pose] pairs as their times come. */
function tracking(samples) {
  let next = 0;
  return (scheduler, now) => {
    for (; samples[next]?.[0] <= now; next++) {
      const [seconds, pose] = samples[next];
      scheduler.track(0, { pose, measuredSeconds: seconds, receivedSeconds: seconds });
    }
  };
}

afterEach(() => vi.useRealTimers());

describe("samples that come close together", () => {
  it.each([undefined, 0, 0.03])("end at a file's last row, with a latency of %s", (latencySeconds) => {
    expect(yawsOf(["0,0", "0.8,0", "0.8015,-25"], 2, latencySeconds).at(-1)).toBeCloseTo(-25, 2);
  });

  it("end at the last of any burst", () => {
    const burst = fc.array(fc.tuple(between(0, 3), anyPose), { minLength: 2, maxLength: 8 });
    const property = fc.property(burst, (gaps) => {
      let seconds = 0.1;
      const samples = gaps.map(([gapMs, pose]) => {
        seconds += gapMs / 1000;
        return [seconds, pose];
      });
      const end = run(1.5, { before: tracking([[0.08, CENTRED_POSE], ...samples]) }).at(-1);
      expect(turnBetweenDeg(end, samples.at(-1)[1])).toBeLessThan(0.002);
      expect(distance(end.position, samples.at(-1)[1].position)).toBeLessThan(2e-5);
    });
    fc.assert(property, SEEDED);
  });

  it.each([0, 0.3, 1.9, 3, 6])("follow as well when the angles come %s ms after the position", (gapMs) => {
    const samples = Array.from({ length: 150 }, (_, row) => row / 50 + 0.001).flatMap(
      (seconds, row, times) => [
        [seconds, { ...sway(times[row - 1] ?? 0), position: sway(seconds).position }],
        [seconds + gapMs / 1000, sway(seconds)],
      ],
    );
    for (const [step, pose] of [...run(3, { before: tracking(samples) }).entries()].slice(100))
      expect(turnBetweenDeg(pose, sway(step / 100 + leadSeconds))).toBeLessThan(0.05);
  });
});

describe("a pose file", () => {
  const TURN_AND_STOP = ["0,0", "1,0", "1.2,30"];

  it("is predicted only as a late tracker", () => {
    expect(Math.max(...yawsOf(TURN_AND_STOP, 2))).toBe(30);
    const steady = Array.from({ length: 100 }, (_, row) => [row / 50, row]);
    expect(yawsOf(steady, 1.01, 0.06).at(-1)).toBeCloseTo(50 * (1 + leadSeconds), 1);
  });

  it("never overshoots its rows", () => {
    const steps = fc.array(fc.tuple(between(0, 0.3), between(-90, 90)), { minLength: 1, maxLength: 8 });
    const property = fc.property(steps, (gaps) => {
      let seconds = 0;
      const rows = [[0, 0]];
      for (const [gap, yaw] of gaps) {
        seconds += gap;
        rows.push([seconds, yaw]);
      }
      for (const [step, yaw] of yawsOf(rows, seconds + 0.2).entries()) {
        const last = rows.findLastIndex(([time]) => time <= step / 100 + leadSeconds);
        const around = rows.slice(last, last + 2).map(([, value]) => value);
        expect(yaw).toBeGreaterThan(Math.min(...around) - 0.002);
        expect(yaw).toBeLessThan(Math.max(...around) + 0.002);
      }
    });
    fc.assert(property, SEEDED);
  });

  it("is filled in evenly at any rate of rows", () => {
    const property = fc.property(between(0.5, 200), between(-170, 170), (rateHz, speed) => {
      const rows = Array.from({ length: Math.ceil(1.1 * rateHz) + 1 }, (_, row) => [
        row / rateHz,
        (speed * row) / rateHz,
      ]);
      for (const [step, yaw] of yawsOf(rows, 1).entries())
        expect(yaw).toBeCloseTo(speed * (step / 100 + leadSeconds), 2);
    });
    fc.assert(property, { ...SEEDED, examples: [[10, 75]] });
  });

  it.each([
    [0, 360, 2, 360],
    [0, -720, 4, -720],
    [0, 270, 2, 270],
    [-180, 180, 2, 360],
    [179, -179, 0.02, 2],
    [179, -179, 1, 2],
    [-170, 175, 0.1, -15],
    [359, 0, 0.1, 1],
    [2, 357, 1, -5],
  ])("goes from %s° to %s° in %s s by a turn of %s°", (from, to, seconds, turn) => {
    const motion = motionOf(
      fileOf([
        [0, from],
        [seconds, to],
      ]),
    );
    for (const part of [0.25, 0.5, 0.75])
      expect(motion(part * seconds, 0).yaw).toBeCloseTo(from + part * turn);
  });

  it("passes smoothly over the pole", () => {
    const motion = motionOf(fileOf(["0,0,89,0", "0.1,180,89,180"], "time,yaw,pitch,roll"));
    expect(turnBetweenDeg(motion(0.025, 0), { ...CENTRED_POSE, pitch: 89.5 })).toBeLessThan(0.01);
  });

  it.each([1, -1])("is looked up by the replay tracker too, with yaw's sign %s", (sign) => {
    vi.useFakeTimers();
    const tracker = createReplayTracker(fileOf(TURN_AND_STOP));
    tracker.inverted = { yaw: sign < 0 };
    const before = (scheduler, now) => {
      if (now > 0) return void vi.advanceTimersByTime(10);
      tracker.subscribe((tracked) =>
        scheduler.track(0, toPoseSample(tracked, CENTRED_POSE, tracked.timeMs / 1000)),
      );
    };
    const yaws = run(2, { before }).map(({ yaw }) => sign * yaw);
    tracker.stop();
    expect(Math.max(...yaws)).toBeCloseTo(30, 2);
    expect(yaws[110]).toBeCloseTo(150 * (0.1 + leadSeconds), 2);
  });
});

describe("a still head", () => {
  const designsAfter = (steps, first) => steps.slice(first).filter(({ isAsked }) => isAsked).length;

  it("asks for no design, at any pose, tracked or from a file", () => {
    const property = fc.property(anyPose, between(15, 120), (pose, rateHz) => {
      const times = Array.from({ length: Math.ceil(rateHz) }, (_, row) => row / rateHz);
      const { position, yaw, pitch, roll } = pose;
      const file = fileOf(
        times.map((time) => [time, ...position, yaw, pitch, roll]),
        "time,x,y,z,yaw,pitch,roll",
      );
      for (const latencySeconds of [undefined, 0.04])
        expect(designsAfter(run(1.5, { motion: motionOf(file, latencySeconds) }), 1)).toBe(0);
      // A tracked head first sweeps there from the seat.
      expect(designsAfter(run(1.5, { before: tracking(times.map((time) => [time, pose])) }), 50)).toBe(0);
    });
    fc.assert(property, { ...SEEDED, numRuns: 15 });
  });

  it("asks for none soon after it has stopped moving", () => {
    const samples = Array.from({ length: 240 }, (_, row) => [row / 60, sway(Math.min(row / 60, 0.7))]);
    expect(designsAfter(run(4, { before: tracking(samples) }), 220)).toBe(0);
  });

  it("is told from one that drifts slowly", () => {
    expect(yawsOf(["0,0", "100,1"], 2).at(-1)).toBeGreaterThan(0.018);
  });
});
