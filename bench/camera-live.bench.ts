// The camera and the sound together, in Chromium without a graphics processor, as PulseAudio receives it.
// EARFIELD_SOAK_MINUTES sets the length. EARFIELD_CAMERA=off leaves the camera out, to show the machine's own clicks.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "@playwright/test";
import { launchOptions, projectRoot } from "../e2e/support/browser.ts";
import { hasPrograms } from "../e2e/support/programs.ts";
import { hasPulseAudio, startPulse } from "../e2e/support/pulse.ts";
import { startStaticHost } from "../e2e/support/static-host.ts";
import { sharedPath } from "../test-support/shared-data.ts";
import { findBreaks, proveOnPlantedFaults } from "./camera/clicks.ts";
import { decodeClip, NO_GPU_ARGS } from "./camera/clip-player.ts";
import { buildLibrarySite } from "./camera/library-site.ts";
import { watchProcessor } from "./processor-time.ts";
import { SOAK_MINUTES } from "./soak.ts";

/** A head that moves in every direction, at 30 frames a second. Chromium plays it round and round. */
const CLIP = "natural";
/** A prime, so that no lost block is a whole number of periods. */
const TONE_HZ = 997;
const RATE = 48_000;
const hasCamera = process.env.EARFIELD_CAMERA !== "off";

const PLAY = `
  globalThis.context = new AudioContext({ sampleRate: ${RATE} });
  const engine = await earfield.createEngine(context, "desktop", { volume: 0.1 });
  const tone = new OscillatorNode(context, { frequency: ${TONE_HZ} });
  tone.connect(engine.input);
  engine.connect(context.destination);
  tone.start();
  await context.resume();
  globalThis.delaysMs = [];`;

const FOLLOW = `
  const tracker = earfield.createCameraTracker();
  tracker.subscribe(({ timeMs }) => delaysMs.push(performance.now() - timeMs));
  engine.follow(tracker);
  for (let waited = 0; tracker.state !== "tracking"; waited++) {
    if (waited > 600) throw new Error(tracker.message);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }`;

function reportPoses(delaysMs: number[], seconds: number): void {
  const sorted = delaysMs.toSorted((a, b) => a - b);
  const [median, late] = [0.5, 0.95].map((part) => sorted[Math.floor(part * sorted.length)]?.toFixed(0));
  console.log(`Poses: ${(sorted.length / seconds).toFixed(1)} a second, of 30 frames`);
  console.log(`From capture to pose: ${median} ms in the median, ${late} ms at the 95th percentile`);
}

function reportSound(sound: Float32Array[]): void {
  const { clickSeconds, dropouts, largest } = findBreaks(sound, TONE_HZ, RATE);
  const times = clickSeconds.slice(0, 20).map((seconds) => `${seconds.toFixed(1)} s`);
  console.log(
    `In ${(sound[0].length / RATE).toFixed(0)} s of sound: ${clickSeconds.length} clicks, ${dropouts} dropouts.`,
    `The largest break is ${(20 * Math.log10(largest)).toFixed(0)} dB, and a click is −40 dB.`,
    times.join(", "),
  );
  proveOnPlantedFaults(sound, TONE_HZ, RATE);
  console.log("A wrong sample, a silent block and a lost block were planted in it, and each was found.");
}

if (!hasPulseAudio || !hasPrograms("ffmpeg") || !existsSync(sharedPath(`data/camera/${CLIP}.mp4`))) {
  console.log("Skipped: it needs PulseAudio, ffmpeg and the camera clips of the shared data.");
  process.exit();
}

const site = await buildLibrarySite(
  ["dist/web.js", "dist/tracking.js"].map((path) => join(projectRoot, path)),
);
const feed = join(site, "feed.y4m");
await decodeClip(CLIP, feed);
const [host, pulse] = await Promise.all([startStaticHost(site), startPulse()]);
try {
  // With the browser's own audio buffer and priorities, where the tests ask for a long buffer.
  const browser = await chromium.launch(
    launchOptions({
      env: pulse.env,
      ignoreDefaultArgs: ["--mute-audio"],
      args: [
        ...NO_GPU_ARGS,
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        `--use-file-for-fake-video-capture=${feed}`,
      ],
    }),
  );
  try {
    const page = await browser.newPage();
    await page.goto(host.url);
    await page.evaluate(`(async () => { ${PLAY} ${hasCamera ? FOLLOW : ""} })()`);
    const recorder = await pulse.record();
    // The fade-in, and the sound server's change of latency for a new recorder, are left out.
    await recorder.heard(2);
    const underruns = "context.playbackStats.underrunEvents";
    const underrunsBefore = await page.evaluate<number>(`delaysMs.length = 0; ${underruns}`);
    const readProcessor = await watchProcessor(browser);
    await sleep(60_000 * SOAK_MINUTES);
    const { percent, parts, seconds } = await readProcessor();
    const [delaysMs, underrunsAfter, bufferSeconds] = await page.evaluate<[number[], number, number]>(
      `[delaysMs, ${underruns}, context.baseLatency]`,
    );
    const sound = (await recorder.finish()).map((samples) => samples.subarray(2 * RATE));
    if (hasCamera) reportPoses(delaysMs, seconds);
    console.log(`Processor: ${percent.toFixed(0)}% of a core (${parts})`);
    console.log(
      `Chromium counts ${underrunsAfter - underrunsBefore} underruns, with a buffer of ${(1000 * bufferSeconds).toFixed(0)} ms`,
    );
    reportSound(sound);
  } finally {
    await browser.close();
  }
} finally {
  host.stop();
  await pulse.stop();
}
