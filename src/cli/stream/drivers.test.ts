import { afterEach, beforeAll, expect, it, vi } from "vitest";
import { record, sway, tone } from "../../../test-support/moving-head.ts";
import { Designer } from "../../design/designer.ts";
import { WorkletFeed } from "../../engine/worklet-feed.ts";
import { CENTRED_POSE, turnBetweenDeg } from "../../geometry/pose.ts";
import { distance } from "../../geometry/vector.ts";
import { loadRig } from "../../load/load-rig.ts";
import { LiveRenderer } from "../../runtime/live-renderer.ts";
import { PathDesigner } from "../../runtime/path-designer.ts";
import { Renderer } from "../../runtime/renderer.ts";
import { followTrack } from "../../tracking/pose-track.ts";

const FADE_FRAMES = 512;
const FADE_SECONDS = FADE_FRAMES / 48_000;
const FADES = 40;
const LATE_SECONDS = 0.02;
const track = record(sway, 1, { rateHz: 60, latencySeconds: LATE_SECONDS });
const block = () => [new Float32Array(FADE_FRAMES), new Float32Array(FADE_FRAMES)];
const settle = () => new Promise((resolve) => process.nextTick(resolve));

let rig: Designer;
beforeAll(async () => {
  rig = new Designer(await loadRig("stereo"));
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

/** Calls `step` at the start of each fade, with the tracker's samples that have come since the last. */
async function playTracker(clock, step) {
  for (let fade = 0, row = 0; fade < FADES; fade++) {
    clock.seconds = (fade * FADE_FRAMES) / 48_000;
    const samples = [];
    for (; track.secondsOf(row) + LATE_SECONDS <= clock.seconds; row++) {
      const measuredSeconds = track.secondsOf(row);
      const pose = track.poseOf(row, CENTRED_POSE);
      samples.push({ pose, measuredSeconds, receivedSeconds: measuredSeconds + LATE_SECONDS });
    }
    await step(samples);
  }
}

function startLive({ clock = { seconds: 0 }, outputSeconds = 0, channels, answer, ...options }) {
  const designer = new PathDesigner(rig, channels);
  const designSpectra = async (request, into) => {
    await answer?.(request);
    return designer.designSpectra(request, into);
  };
  return LiveRenderer.create(
    { layout: designer.layout, designSpectra },
    { nowSeconds: () => clock.seconds, outputSeconds: () => outputSeconds, report: expect.fail, ...options },
  );
}

const DRIVERS = {
  async worker(outputSeconds) {
    vi.useFakeTimers();
    const clock = { seconds: 0 };
    let lent: Float32Array | undefined;
    const feed = new WorkletFeed(new PathDesigner(rig), {
      send: (_, spectra) => {
        lent = spectra;
      },
      announce: () => {},
      report: expect.fail,
      nowSeconds: () => clock.seconds,
    });
    lent = feed.first.get("rig");
    feed.outputSeconds = outputSeconds;
    await playTracker(clock, (samples) => {
      for (const sample of samples) feed.tell((scheduler) => scheduler.track(0, sample));
      feed.takeBack("rig", lent);
    });
  },
  async stream(outputSeconds) {
    const clock = { seconds: 0 };
    const live = await startLive({ clock, outputSeconds, waitsForScript: true });
    await playTracker(clock, async (samples) => {
      for (const sample of samples) live.scheduler.track(0, sample);
      await live.process(block(), block());
      await settle();
    });
  },
  async render() {
    const renderer = new Renderer(rig, [followTrack(track, CENTRED_POSE, LATE_SECONDS)]);
    for (let fade = 0; fade < FADES; fade++) renderer.process(block(), block());
  },
};

async function posesAskedBy(driver, outputSeconds) {
  const design = vi.spyOn(rig, "design");
  await DRIVERS[driver](outputSeconds);
  const poses = design.mock.calls.map(([[pose]]) => pose);
  design.mockRestore();
  return poses;
}

it("given the same poses and clock, the worker's driver, render and stream ask for the same designs", async () => {
  const rendered = await posesAskedBy("render");
  expect(rendered.length).toBeGreaterThan(FADES - 6);
  for (const driver of ["stream", "worker"]) {
    // Live filters wait one fade longer than offline ones. Taking that off the output's delay aims all at one moment.
    const asked = await posesAskedBy(driver, -FADE_SECONDS);
    expect(asked).toHaveLength(rendered.length);
    for (const [index, pose] of asked.entries()) {
      expect(turnBetweenDeg(pose, rendered[index])).toBeLessThan(1e-9);
      expect(distance(pose.position, rendered[index].position)).toBeLessThan(1e-9);
    }
  }
});

it.each(["stream", "worker"])("%s designs for where the head will be when it is heard", async (driver) => {
  const heardSeconds = (FADES + 1) * FADE_SECONDS + rig.flightSeconds + 0.05;
  // The head turns 0.23° during one fade, and the limiter's look-ahead is a small part of one.
  expect(turnBetweenDeg((await posesAskedBy(driver, 0.05)).at(-1), sway(heardSeconds))).toBeLessThan(0.12);
});

it("plays on through a slow design, and then designs for the newest pose alone", async () => {
  const yaws = [];
  const answers = [];
  const answer = ({ poses }) => yaws.push(poses[0].yaw) > 1 && new Promise((done) => answers.push(done));
  const live = await startLive({ answer });
  const outputs = block();
  for (const yaw of [1, 2, 3, 4]) {
    live.scheduler.setPose(0, { ...CENTRED_POSE, yaw });
    await live.process([tone(1000, 1).subarray(0, FADE_FRAMES)], outputs);
  }
  expect(Math.max(...outputs[0])).toBeGreaterThan(0.01);
  expect(yaws).toEqual([0, 1]);
  answers[0]();
  await settle();
  await live.process(block(), outputs);
  expect(yaws).toEqual([0, 1, 4]);
});

it("reports a run of failed designs once", async () => {
  const report = vi.fn();
  const live = await startLive({ report, answer: ({ poses }) => poses[0].yaw > 0 && Promise.reject("no") });
  for (const yaw of [1, 2, 3]) {
    live.scheduler.setPose(0, { ...CENTRED_POSE, yaw });
    await live.process(block(), block());
    await settle();
  }
  expect(report.mock.calls).toEqual([["no"]]);
});

it("plays a moving scene sample for sample as render does, while no tracker speaks", async () => {
  const scene = { channels: [{ position: [1, 0, 0] }], positionsAt: (seconds) => [[1, 5 * seconds, 0]] };
  const input = tone(1000, 0.125);
  const [expected, outputs] = [0, 1].map(() => [0, 1].map(() => new Float32Array(input.length)));
  new Renderer(rig, [], scene).process([input], expected);
  const live = await startLive({ channels: scene.channels, script: scene, waitsForScript: true });
  await live.process([input], outputs);
  expect(outputs).toEqual(expected);
});
