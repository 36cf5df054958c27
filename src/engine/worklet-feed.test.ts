import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { WorkletFeed } from "./worklet-feed.ts";

const facing = (yaw) => ({ position: [0, 0, 0], yaw, pitch: 0, roll: 0 });
const BYPASS = -1;
const IMPOSSIBLE = 99;

/** The "filters" are just the yaw that they were designed for. */
function setUp(tapCount = 1024) {
  const sent = [];
  const errors = [];
  let lent: Float32Array<ArrayBuffer> | undefined;
  const designer = {
    layout: {
      shape: { tapCount },
      sampleRate: 48_000,
      crossfadeFrames: 512,
      flightSeconds: 0,
      seats: [facing(0)],
    },
    designSpectra({ poses }, into = new Float32Array(1)) {
      into[0] = poses === "bypass" ? BYPASS : poses[0].yaw;
      if (into[0] >= IMPOSSIBLE) throw new Error("inside a speaker");
      return into;
    },
  };
  const feed = new WorkletFeed(designer, {
    send(_convolver, spectra) {
      expect(lent).toBeUndefined();
      lent = spectra;
      sent.push(spectra[0]);
    },
    announce: () => {},
    nowSeconds: () => Date.now() / 1000,
    report: (error) => errors.push(error.message),
  });
  const giveBack = () => {
    const buffer = lent;
    lent = undefined;
    if (buffer) feed.takeBack("rig", buffer);
  };
  const turnTo = (...yaws) => {
    for (const yaw of yaws) feed.tell((scheduler) => scheduler.setPose(0, facing(yaw)));
    vi.runAllTimers();
  };
  return { feed, sent, errors, giveBack, turnTo };
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test("serves only the newest pose, once the audio thread is ready, and never twice", () => {
  const { sent, giveBack, turnTo } = setUp();
  turnTo(0);
  turnTo(1, 2, 3);
  turnTo(4);
  turnTo(5);
  expect(sent).toEqual([3]);
  giveBack();
  turnTo();
  giveBack();
  turnTo(5);
  expect(sent).toEqual([3, 5]);
});

test("reports a run of failures once, and recovers", () => {
  const { sent, errors, turnTo } = setUp();
  turnTo(IMPOSSIBLE);
  turnTo(IMPOSSIBLE + 1);
  turnTo(7);
  expect(errors).toEqual(["inside a speaker"]);
  expect(sent).toEqual([7]);
});

test("in any order of events, the last wish ends up playing", () => {
  const event = fc.oneof(fc.nat(5), fc.boolean(), fc.constantFrom("return", "wait"));
  const property = fc.property(fc.array(event, { maxLength: 40 }), (events) => {
    const { feed, sent, giveBack } = setUp();
    for (const next of [...events, "wait", "return", "wait"]) {
      if (typeof next === "number") feed.tell((scheduler) => scheduler.setPose(0, facing(next)));
      else if (typeof next === "boolean") feed.tell((scheduler) => scheduler.setBypass(next));
      else if (next === "return") giveBack();
      else vi.runAllTimers();
    }
    const last = (type) => events.findLast((value) => typeof value === type);
    expect(sent.at(-1) ?? 0).toBe(last("boolean") ? BYPASS : (last("number") ?? 0));
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  { tapCount: 1024, rests: false },
  { tapCount: 8192, rests: true },
])("a tracked head near filters of $tapCount taps lets them rest: $rests", ({ tapCount, rests }) => {
  const { feed, sent, giveBack } = setUp(tapCount);
  const follow = (ms, yaw) => {
    for (let step = 0; step < ms / 10; step++) {
      const seconds = Date.now() / 1000;
      const sample = { pose: facing(yaw(step / 100)), measuredSeconds: seconds, receivedSeconds: seconds };
      feed.tell((scheduler) => scheduler.track(0, sample));
      vi.advanceTimersByTime(10);
      giveBack();
    }
  };
  follow(2000, (seconds) => 3 * seconds);
  if (rests) expect(sent.length).toBeLessThanOrEqual(21);
  else expect(sent.length).toBeGreaterThan(100);
  expect(sent.at(-1)).toBeCloseTo(6, 0);
  // A turn does not wait for the rest to end, and the last small step is not lost.
  follow(30, () => 30);
  expect(sent.at(-1)).toBeGreaterThan(15);
  follow(1000, () => 30);
  follow(1000, () => 31);
  expect(sent.at(-1)).toBeCloseTo(31, 1);
});

test.each([
  { degreesPerSecond: 20, least: 15, most: 25 },
  { degreesPerSecond: 360, least: 90, most: 110 },
])("a source at $degreesPerSecond°/s gets $least to $most designs a second, and arrives", (speed) => {
  const placeAt = (degrees) => [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180), 0];
  const scene = { positions: [placeAt(0)], crossfadeFrames: 512 };
  const layout = { shape: { tapCount: 1024 }, sampleRate: 48_000, crossfadeFrames: 512, flightSeconds: 0 };
  const designed = [];
  let lent: unknown;
  const feed = new WorkletFeed(
    {
      layout: { ...layout, seats: [facing(0)], scene },
      designSpectra: ({ positions }) => designed.push(positions?.[0]),
    },
    {
      send(_convolver, spectra) {
        lent = spectra;
      },
      announce: () => {},
      nowSeconds: () => Date.now() / 1000,
      report: (error) => expect.fail(error),
    },
  );
  const step = (degrees) => {
    feed.tell((scheduler) => scheduler.moveSource(0, placeAt(degrees), Date.now() / 1000));
    vi.advanceTimersByTime(10);
    const buffer = lent;
    lent = undefined;
    if (buffer) feed.takeBack("scene", buffer);
  };
  for (let at = 1; at <= 100; at++) step((speed.degreesPerSecond * at) / 100);
  expect(designed.length).toBeGreaterThanOrEqual(speed.least);
  expect(designed.length).toBeLessThanOrEqual(speed.most);
  for (let at = 0; at < 50; at++) step(speed.degreesPerSecond);
  expect(designed.at(-1)).toEqual(placeAt(speed.degreesPerSecond));
});
