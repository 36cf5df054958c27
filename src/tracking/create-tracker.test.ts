import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { CENTRED_POSE, composePoses, turnBetweenDeg } from "../geometry/pose.ts";
import { distance } from "../geometry/vector.ts";
import { createTracker } from "./create-tracker.ts";
import { RemoteClock } from "./remote-clock.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function open(silentWhenStill = false) {
  const made = { release: vi.fn(), seen: [] };
  const start = (sink) => {
    made.sink = sink;
    return made.release;
  };
  made.tracker = createTracker({ silentWhenStill, start });
  made.tracker.subscribe((tracked) => made.seen.push(tracked));
  return made;
}

test("counts poses, is lost after 600 ms of silence, and comes back", () => {
  const { tracker, sink } = open();
  expect(tracker.state).toBe("waiting");
  for (let count = 0; count < 100; count++) {
    vi.advanceTimersByTime(20);
    sink.pose({ yaw: count });
  }
  expect(tracker.rateHz).toBe(50);
  vi.advanceTimersByTime(599);
  expect(tracker.state).toBe("tracking");
  vi.advanceTimersByTime(401);
  expect([tracker.state, tracker.rateHz]).toEqual(["lost", 0]);
  sink.pose({});
  expect(tracker.state).toBe("tracking");
});

test("repeats a still device's pose until it reports a status", () => {
  const { tracker, sink, seen } = open(true);
  sink.pose({ yaw: 20 });
  vi.advanceTimersByTime(5000);
  expect(tracker.state).toBe("tracking");
  expect(Math.abs(tracker.rateHz - 30)).toBeLessThanOrEqual(1);
  expect(seen.at(-1).pose.yaw).toBe(20);
  sink.status("lost", "Unplugged.");
  vi.advanceTimersByTime(1000);
  expect([tracker.state, tracker.message, tracker.rateHz]).toEqual(["lost", "Unplugged.", 0]);
});

test("keeps what a pose leaves out, drops what is not finite, and backdates by the delay", () => {
  const { tracker, sink, seen } = open();
  tracker.delayMs = 40;
  sink.pose({ position: [0, 0.1, 0] }, 100);
  sink.pose({ pitch: Number.NaN }, 110);
  sink.pose({ roll: 3 }, Number.POSITIVE_INFINITY);
  sink.pose({ yaw: 5 }, 120);
  expect(seen.map(({ timeMs }) => timeMs)).toEqual([60, 80]);
  expect(seen[1].pose).toEqual({ position: [0, 0.1, 0], yaw: 5, pitch: 0, roll: 0 });
});

test("re-centring recovers the movement from any centre, even from a sender with wrong signs", () => {
  const number = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
  const pose = fc.record({
    position: fc.tuple(number(2), number(2), number(2)),
    yaw: number(180),
    pitch: number(85),
    roll: number(180),
  });
  const miswired = ({ position: [x, y, z], yaw, pitch, roll }) => ({
    position: [x, -y, z],
    yaw,
    pitch: -pitch,
    roll,
  });
  const check = (centre, movement) => {
    const { tracker, sink, seen } = open();
    tracker.inverted = { y: true, pitch: true };
    sink.pose(miswired(centre));
    tracker.recentre();
    sink.pose(miswired(composePoses(centre, movement)));
    expect(turnBetweenDeg(seen[1].pose, movement)).toBeLessThan(1e-4);
    expect(distance(seen[1].pose.position, movement.position)).toBeLessThan(1e-9);
  };
  fc.assert(fc.property(pose, pose, check), { seed: 1 });
});

test("re-centring before any pose takes the first, and 179° to −179° is 2°", () => {
  const { tracker, sink, seen } = open();
  tracker.recentre();
  sink.pose({ yaw: 179 });
  sink.pose({ yaw: -179 });
  expect(turnBetweenDeg(seen[0].pose, CENTRED_POSE)).toBeCloseTo(0);
  expect(seen[1].pose.yaw).toBeCloseTo(2);
});

test("stopping releases the device once, and nothing revives it", () => {
  const { tracker, sink, seen, release } = open(true);
  sink.pose({});
  tracker.stop();
  tracker.stop();
  sink.pose({});
  sink.status("lost", "");
  expect([tracker.state, seen.length, release.mock.calls.length, vi.getTimerCount()]).toEqual([
    "stopped",
    1,
    1,
    0,
  ]);
});

test("a remote clock keeps the spacing of held-up messages, and survives sleep", () => {
  const clock = new RemoteClock();
  expect(clock.toLocalMs(9000, 101)).toBe(101);
  for (const laterMs of [10, 20, 30])
    expect(clock.toLocalMs(9000 + laterMs, 400)).toBeCloseTo(101 + laterMs, 0);
  expect(clock.toLocalMs(9040, 60_000)).toBe(60_000);
});

test("re-centres for a device that reuses one array for its position", () => {
  const { tracker, sink, seen } = open();
  const position = [0, 0.1, 0];
  sink.pose({ position });
  tracker.recentre();
  position[1] = 0.3;
  sink.pose({ position });
  expect(seen.at(-1).pose.position[1]).toBeCloseTo(0.2);
});

test("is not held up for good by one pose stamped in the future", () => {
  const { sink, seen } = open();
  sink.pose({ yaw: 1 }, performance.now() + 3_600_000);
  vi.advanceTimersByTime(20);
  sink.pose({ yaw: 2 });
  expect(seen[1].timeMs - seen[0].timeMs).toBe(20);
});
