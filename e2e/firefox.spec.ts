import { expect, test } from "@playwright/test";
import { errorDb } from "../test-support/convolution.ts";
import { libraryFiles, openLibraryPage } from "./support/browser.ts";
import { firefoxCommand, runInFirefox } from "./support/firefox.ts";
import { peak } from "./support/signal.ts";

/** Runs in either browser. Gives [case][channel][frame]. */
async function renderCases() {
  const { createEngine } = await import("/web.js");
  const FRAMES = 6000;
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  let seed = 1;
  const noise = () => {
    seed = (seed * 16_807) % 2_147_483_647;
    return seed / 2_147_483_647 - 0.5;
  };

  async function render({ rig = "desktop", outputs = 2, sampleRate = 48_000, options = {}, pose, context }) {
    seed = 1;
    // An offline rendering does not wait for new filters, so the sound starts long after they have come.
    const silentFrames = pose ? 10 * sampleRate : 0;
    const raw = context?.rawContext ?? new OfflineAudioContext(outputs, silentFrames + FRAMES, sampleRate);
    const engine = await createEngine(context ?? raw, rig, options);
    engine.connect(raw.destination);
    for (const input of [engine.input, ...engine.sources, ...engine.beds]) {
      const source = raw.createBufferSource();
      const buffer = raw.createBuffer(input.channelCount, FRAMES / 2, sampleRate);
      for (let channel = 0; channel < input.channelCount; channel++) {
        buffer.copyToChannel(Float32Array.from({ length: FRAMES / 2 }, noise), channel);
      }
      source.buffer = buffer;
      source.connect(input);
      source.start(silentFrames / sampleRate);
    }
    if (pose) {
      engine.setPose(pose);
      while (engine.getPose().yaw !== pose.yaw) await sleep(10);
      await sleep(300);
    }
    const rendered = await raw.startRendering();
    return Array.from({ length: outputs }, (_, channel) => [
      ...rendered.getChannelData(channel).slice(-FRAMES),
    ]);
  }

  const Tone = await import("/tone.js");
  return {
    "two speakers": await render({}),
    "a moved head": await render({ pose: { position: [0, 0.1, 0], yaw: 15 } }),
    "the limiter at 44.1 kHz": await render({ sampleRate: 44_100, options: { volume: 30 } }),
    "eight speakers": await render({ rig: "soundbar", outputs: 8 }),
    "a source and a bed": await render({
      options: { sources: [{ azimuth: 70, distance: 0.5 }], beds: [{ layout: "5.1" }] },
    }),
    "Tone's context": await render({ context: new Tone.OfflineContext(2, FRAMES / 48_000, 48_000) }),
  };
}

test("Firefox renders the same samples as Chromium", async ({ page }) => {
  test.skip(!firefoxCommand, "Firefox is not installed.");
  await openLibraryPage(page);
  const [firefox, chromium] = await Promise.all([
    runInFirefox(renderCases, await libraryFiles()),
    page.evaluate(`(${renderCases})().then(JSON.stringify)`).then(JSON.parse),
  ]);
  for (const [name, expected] of Object.entries(chromium)) {
    expect.soft(peak(expected), name).toBeGreaterThan(0.01);
    expect.soft(errorDb(firefox[name], expected), name).toBeLessThan(-100);
  }
  expect(errorDb(firefox["a moved head"], firefox["two speakers"])).toBeGreaterThan(-10);
});
