import { expect, type Page } from "@playwright/test";
import FFT from "fft.js";
import { createPlantModel } from "../../src/acoustics/plant.ts";
import { CENTRED_POSE, type Pose } from "../../src/geometry/pose.ts";
import { loadRig } from "../../src/load/load-rig.ts";
import { listGrid } from "../../src/math/frequency-grid.ts";
import { TransferMatrix } from "../../src/math/transfer-matrix.ts";
import type { TrackerAxis } from "../../src/tracking/tracker.ts";
import { type Channels, energy, toDb } from "./signal.ts";

const [LOW_HZ, HIGH_HZ] = [300, 4000];

export const planHead = (page: Page) => page.locator(".plan-head").first();

/** Metres and degrees, in the rig's frame. */
export const headOnPlan = (page: Page): Promise<Record<TrackerAxis, number>> =>
  planHead(page).evaluate(({ dataset }) =>
    Object.fromEntries(Object.entries(dataset).map(([axis, value]) => [axis, Number(value)])),
  );

/** Call it before the page loads. Whatever the page connects to its destination can then be recorded. */
export async function tapOutput(page: Page): Promise<void> {
  await page.addInitScript(() => {
    const connect = AudioNode.prototype.connect;
    AudioNode.prototype.connect = function (target, ...rest) {
      if (target instanceof AudioDestinationNode) {
        const { context, channelCount } = target;
        if (globalThis.outputTap?.context !== context) {
          const splitter = new ChannelSplitterNode(context, { numberOfOutputs: channelCount });
          const analysers = Array.from({ length: channelCount }, (_, channel) =>
            connect.call(splitter, new AnalyserNode(context, { fftSize: 32_768 }), channel),
          );
          globalThis.outputTap = { context, splitter, analysers };
        }
        connect.call(this, globalThis.outputTap.splitter);
      }
      return connect.call(this, target, ...rest);
    };
  });
}

/** Plays the page's own check for the left ear, and gives some 0.7 s of the speakers' signals. */
async function recordEarCheck(page: Page): Promise<{ sampleRate: number; speakers: Channels }> {
  const button = page.getByRole("button", { name: "Left ear", exact: true });
  await expect(button).toHaveAttribute("aria-pressed", "false");
  await button.click();
  await expect(button).toHaveAttribute("aria-pressed", "true");
  const { sampleRate, speakers } = await button.evaluate(async (element) => {
    while (element.ariaPressed === "true") await new Promise((resolve) => setTimeout(resolve, 10));
    const { context, analysers } = globalThis.outputTap;
    // Paused, so that every channel holds the same stretch of time.
    await context.suspend();
    const speakers = analysers.map((analyser) => {
      const samples = new Float32Array(analyser.fftSize);
      analyser.getFloatTimeDomainData(samples);
      return samples;
    });
    await context.resume();
    return { sampleRate: context.sampleRate, speakers };
  });
  return { sampleRate, speakers: speakers.map((samples) => Float32Array.from(samples)) };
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
 * The listening head is the rig's own (KEMAR by default). Play need not have been pressed.
 */
export async function expectSoundFollowsHead(
  page: Page,
  { marginDb = 6, record = recordEarCheck } = {},
): Promise<void> {
  const stored = await page.evaluate(() => localStorage.getItem("earfield.rig"));
  const rig = stored ? JSON.parse(stored).value : "desktop";
  // A take is spoilt if the head has not yet come to rest.
  await expect(async () => {
    const { sampleRate, speakers } = await record(page);
    expect(energy(speakers[0])).toBeGreaterThan(1e-3);
    const { x, y, z, yaw, pitch, roll } = await headOnPlan(page);
    const [here, atSeat, mirrored] = await separationsDb(rig, speakers, sampleRate, [
      { position: [x, y, z], yaw, pitch, roll },
      CENTRED_POSE,
      { position: [x, -y, z], yaw: -yaw, pitch, roll: -roll },
    ]);
    const figures = `at (${x}, ${y}) m, ${yaw}°: ${here.toFixed(1)} dB; seat ${atSeat.toFixed(1)} dB; mirrored ${mirrored.toFixed(1)} dB`;
    expect(here - Math.max(atSeat, mirrored), figures).toBeGreaterThan(marginDb);
    console.log(`    heard by the design's own head ${figures}`);
  }).toPass({ intervals: [0], timeout: 30_000 });
}
