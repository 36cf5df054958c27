import { expect, type Page } from "@playwright/test";
import FFT from "fft.js";
import { createPlantModel } from "../../src/acoustics/plant.ts";
import { CENTRED_POSE, type Pose } from "../../src/geometry/pose.ts";
import { loadRig } from "../../src/load/load-rig.ts";
import { listGrid } from "../../src/math/frequency-grid.ts";
import { TransferMatrix } from "../../src/math/transfer-matrix.ts";
import type { TrackerAxis } from "../../src/tracking/tracker.ts";
import { elapse, readTap, tapOutput } from "./graph-tap.ts";
import { type Channels, energy, toDb } from "./signal.ts";

const [LOW_HZ, HIGH_HZ] = [300, 4000];
const EAR_CHECK_SECONDS = 1.2;

export const planHead = (page: Page) => page.locator(".plan-head").first();

/** Metres and degrees, in the rig's frame. */
export const headOnPlan = (page: Page): Promise<Record<TrackerAxis, number>> =>
  planHead(page).evaluate(({ dataset }) =>
    Object.fromEntries(Object.entries(dataset).map(([axis, value]) => [axis, Number(value)])),
  );

/** Call it before the page loads, to use `expectSoundFollowsHead`. */
export async function watchTrackedSound(page: Page): Promise<void> {
  await tapOutput(page);
  await page.addInitScript(() => {
    let newestEngine: Worker | undefined;
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        this.addEventListener("message", ({ data }) => {
          if (data?.type === "ready" && data.design) {
            newestEngine = this;
            globalThis.designedPose = undefined;
          }
          if (data?.type === "poses" && this === newestEngine) [globalThis.designedPose] = data.poses;
        });
      }
    };
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (...times) {
      if (!globalThis.holdsNextSound || this.loop || times.length > 0) return start.apply(this, times);
      globalThis.holdsNextSound = false;
      globalThis.startHeldSound = () => start.call(this);
    };
  });
}

/** Waits until the head on the plan is still, and the engine has designed for it there. */
async function headAtRest(page: Page): Promise<Pose> {
  let last: Pose | undefined;
  const isNear = (a?: Pose, b?: Pose) =>
    a &&
    b &&
    Math.abs(a.yaw - b.yaw) < 1 &&
    a.position.every((metres, axis) => Math.abs(metres - b.position[axis]) < 0.004);
  const isAtRest = async () => {
    const { x, y, z, yaw, pitch, roll } = await headOnPlan(page);
    const before = last;
    last = { position: [x, y, z], yaw, pitch, roll };
    return isNear(last, before) && isNear(last, await page.evaluate(() => globalThis.designedPose));
  };
  await expect.poll(isAtRest, { intervals: [100], timeout: 40_000 }).toBe(true);
  return last;
}

/** Holds the page's own check for the left ear until the head is at rest. Gives its last 0.7 s at the speakers. */
async function recordEarCheck(page: Page): Promise<{ pose: Pose; sampleRate: number; speakers: Channels }> {
  const button = page.getByRole("button", { name: "Left ear", exact: true });
  await expect(button).toHaveAttribute("aria-pressed", "false");
  await page.evaluate(() => Object.assign(globalThis, { holdsNextSound: true }).holdsNextSound);
  await button.click();
  await page.waitForFunction(() => !globalThis.holdsNextSound);
  const pose = await headAtRest(page);
  await elapse(page, 0);
  const from = await page.evaluate(() => {
    startHeldSound();
    return tap.now();
  });
  await elapse(page, EAR_CHECK_SECONDS);
  const { sampleRate, output } = await readTap(page, from);
  const end = Math.round(EAR_CHECK_SECONDS * sampleRate);
  return { pose, sampleRate, speakers: output.map((samples) => samples.slice(end - 32_768, end)) };
}

/** The left ear's power over the right's, in dB, for the rig's own head at each pose. */
async function separationsDb(rig, speakers: Channels, sampleRate: number, poses: Pose[]): Promise<number[]> {
  const fft = new FFT(speakers[0].length);
  const spectra = speakers.map((samples) => {
    const bins = fft.createComplexArray();
    fft.realTransform(
      bins,
      samples.map((sample, frame) => sample * Math.sin((Math.PI * frame) / fft.size) ** 2),
    );
    return bins;
  });
  const stepHz = sampleRate / fft.size;
  // Evenly spaced in pitch.
  const bins = Array.from({ length: 200 }, (_, index) =>
    Math.round((LOW_HZ * (HIGH_HZ / LOW_HZ) ** (index / 199)) / stepHz),
  );
  const model = createPlantModel(
    await loadRig(rig, { sampleRate }),
    listGrid(bins.map((bin) => bin * stepHz)),
  );
  const sent = new TransferMatrix(speakers.length, 1, bins.length);
  for (const [speaker, spectrum] of spectra.entries()) {
    sent.path(speaker, 0).set(bins.flatMap((bin) => spectrum.slice(2 * bin, 2 * bin + 2)));
  }
  return poses.map((pose) => {
    const heard = model.plantAt([pose]).transfer.times(sent);
    const power = (ear, at) => heard.path(ear, 0)[2 * at] ** 2 + heard.path(ear, 0)[2 * at + 1] ** 2;
    return bins.reduce((sum, _, at) => sum + toDb(power(0, at) / power(1, at)), 0) / bins.length;
  });
}

/**
 * With the head held away from the seat, requires the page's output to cancel clearly better for a
 * simulated head at the pose on the plan than for one at the seat, or at the mirrored pose.
 * The listening head is the rig's own. Play need not have been pressed.
 */
export async function expectSoundFollowsHead(page: Page): Promise<void> {
  const stored = await page.evaluate(() => localStorage.getItem("earfield.rig"));
  const rig = stored ? JSON.parse(stored).value : "desktop";
  const { pose, sampleRate, speakers } = await recordEarCheck(page);
  expect(energy(speakers[0])).toBeGreaterThan(1e-3);
  const {
    position: [x, y, z],
    yaw,
    pitch,
    roll,
  } = pose;
  const [here, atSeat, mirrored] = await separationsDb(rig, speakers, sampleRate, [
    pose,
    CENTRED_POSE,
    { position: [x, -y, z], yaw: -yaw, pitch, roll: -roll },
  ]);
  const figures = `at (${x}, ${y}) m, ${yaw}°: ${here.toFixed(1)} dB; seat ${atSeat.toFixed(1)} dB; mirrored ${mirrored.toFixed(1)} dB`;
  expect(here - Math.max(atSeat, mirrored), figures).toBeGreaterThan(6);
  console.log(`    heard by the design's own head ${figures}`);
}
