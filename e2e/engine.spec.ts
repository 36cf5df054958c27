import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { Designer } from "../dist/design/designer.js";
import { limiterLatencyFrames } from "../dist/dsp/limiter.js";
import { loadRig } from "../dist/load/load-rig.js";
import { Renderer } from "../dist/runtime/renderer.js";
import { seededNoise } from "../test-support/random.ts";
import { hasSharedData, sharedPath } from "../test-support/shared-data.ts";
import { openLibraryPage } from "./support/browser.ts";
import { renderInPage } from "./support/browser-render.ts";

const noise = (frames, channels = 2) =>
  Array.from({ length: channels }, (_, seed) => seededNoise(frames, seed, 0.1));
const designerFor = async (rig = "desktop", options = {}) =>
  new Designer(await loadRig(rig, { sampleRate: 48_000, ...options }));
const ring = (count) => ({
  speakers: Array.from({ length: count }, (_, index) => ({
    azimuth: -70 + (140 * index) / (count - 1),
    distance: 2,
  })),
  listeners: [{ head: "free-field" }],
});

function renderInNode(designer, signal, frames) {
  const renderer = new Renderer(designer);
  const padded = signal.map((channel) =>
    Float32Array.from({ length: frames }, (_, frame) => channel[frame] ?? 0),
  );
  const outputs = Array.from({ length: renderer.outputs }, () => new Float32Array(frames));
  renderer.process(padded, outputs);
  return outputs;
}

/** Plain time-domain convolution, delayed as by the limiter, for frames `from` to `to` only. */
function convolveDirectly({ outputs, taps, sampleRate }, signal, from, to) {
  const delay = limiterLatencyFrames(sampleRate);
  return Array.from({ length: outputs }, (_, output) =>
    Float32Array.from({ length: to - from }, (_, offset) => {
      let sum = 0;
      for (const [input, channel] of signal.entries()) {
        const filter = taps[input * outputs + output];
        for (let tap = 0; tap < filter.length; tap++)
          sum += filter[tap] * (channel[from + offset - delay - tap] ?? 0);
      }
      return sum;
    }),
  );
}

/** The error's energy against the expected signal's. NaN anywhere, or silence expected, fails any bound. */
function errorDb(actual, expected, from = 0) {
  let error = 0;
  let energy = 0;
  for (const [index, channel] of expected.entries()) {
    for (const [frame, value] of channel.entries()) {
      error += (actual[index][from + frame] - value) ** 2;
      energy += value ** 2;
    }
  }
  return 10 * Math.log10(error / energy);
}

test.beforeEach(({ page }) => openLibraryPage(page));

for (const [kind, sampleRate] of [
  ["native", 48_000],
  ["native", 16_000],
  ["native", 44_100],
  ["native", 96_000],
  ["wrapped", 48_000],
  ["Tone", 48_000],
  ["Tone's raw", 48_000],
]) {
  test(`a ${kind} context at ${sampleRate} Hz renders as Node does, from frame 0 to the tail's end`, async ({
    page,
  }) => {
    const signal = noise(3000);
    const expected = renderInNode(await designerFor("desktop", { sampleRate }), signal, 12_000);
    expect(
      errorDb(await renderInPage(page, { kind, sampleRate, signal, frames: 12_000 }), expected),
    ).toBeLessThan(-100);
  });
}

for (const kind of ["native", "wrapped"]) {
  test(`the worker ends when its ${kind} context closes`, async ({ page }) => {
    await renderInPage(page, { kind, signal: noise(128), frames: 128 });
    await expect.poll(() => page.workers().length).toBe(0);
  });
}

test("mono feeds both inputs, at the starting volume", async ({ page }) => {
  const [mono] = noise(3000, 1);
  const half = mono.map((sample) => sample / 2);
  const actual = await renderInPage(page, { signal: [mono], frames: 6000, options: { volume: 0.5 } });
  expect(errorDb(actual, renderInNode(await designerFor(), [half, half], 6000))).toBeLessThan(-100);
});

for (const kind of ["native", "Tone"]) {
  test(`four speakers reach a six-channel ${kind} destination by index`, async ({ page }) => {
    const signal = noise(3000);
    const actual = await renderInPage(page, { kind, rig: ring(4), outputs: 6, signal, frames: 6000 });
    const silence = new Float32Array(6000);
    const expected = [...renderInNode(await designerFor(ring(4)), signal, 6000), silence, silence];
    expect(errorDb(actual, expected)).toBeLessThan(-100);
  });
}

test("a user's SOFA head is fetched by its path", async ({ page }) => {
  test.skip(!hasSharedData, "needs the measured heads");
  const bytes = readFileSync(sharedPath("data/hrtf/listen_irc1003.sofa"));
  const rig = { ...ring(2), listeners: [{ head: "mine.sofa" }] };
  await page.route("**/mine.sofa", (route) => route.fulfill({ body: bytes }));
  const signal = noise(3000);
  const expected = renderInNode(await designerFor(rig, { readFile: async () => bytes }), signal, 6000);
  expect(errorDb(await renderInPage(page, { rig, signal, frames: 6000 }), expected)).toBeLessThan(-100);
});

test.describe("while playing", () => {
  const signal = noise(16_384);
  const run = { signal, frames: 16_384, pauseFrame: 2048 };
  const from = 15_360;
  const settledErrorDb = (actual, filters) =>
    errorDb(actual, convolveDirectly(filters, signal, from, run.frames), from);

  test("the last finite pose is reached, completed from the seat", async ({ page }) => {
    const actual = await renderInPage(page, {
      ...run,
      midway: ({ engine, settle }) => {
        engine.setPose({ pitch: 30 });
        engine.setPose({ position: new Proxy([0, 0.1, 0], {}), yaw: 15 });
        engine.setPose({ yaw: Number.NaN });
        return settle();
      },
    });
    const filters = (await designerFor()).design([{ position: [0, 0.1, 0], yaw: 15, pitch: 0, roll: 0 }]);
    expect(settledErrorDb(actual, filters)).toBeLessThan(-100);
  });

  test("bypass and volume take effect", async ({ page }) => {
    const actual = await renderInPage(page, {
      ...run,
      midway: ({ engine, settle }) => {
        engine.setBypass(true);
        engine.setVolume(0.25);
        return settle();
      },
    });
    const restored = actual.map((channel) => channel.map((sample) => sample * 4));
    expect(settledErrorDb(restored, (await designerFor()).bypass())).toBeLessThan(-100);
  });

  test("a disconnected source's tail plays out", async ({ page }) => {
    const actual = await renderInPage(page, { ...run, midway: ({ source }) => source.disconnect() });
    const heard = signal.map((channel) => channel.slice(0, run.pauseFrame));
    expect(errorDb(actual, renderInNode(await designerFor(), heard, run.frames))).toBeLessThan(-100);
  });

  test("NaN and infinity never come out, and later sound is right", async ({ page }) => {
    const spoilt = signal.map((channel) => channel.slice());
    spoilt[0].fill(Number.NaN, 500, 600);
    spoilt[1][700] = Number.POSITIVE_INFINITY;
    const actual = await renderInPage(page, { signal: spoilt, frames: run.frames });
    expect(actual.every((channel) => channel.every((sample) => Math.abs(sample) <= 1))).toBe(true);
    expect(settledErrorDb(actual, (await designerFor()).design())).toBeLessThan(-100);
  });
});

test("an impulse leaves the bypass after latencySeconds", async ({ page }) => {
  const latencySeconds = await page.evaluate(async () => {
    return (await earfield.createEngine(new OfflineAudioContext(2, 128, 48_000), "desktop")).latencySeconds;
  });
  const impulse = new Float32Array(8192);
  impulse[8000] = 0.5;
  const [left] = await renderInPage(page, {
    signal: [impulse],
    frames: 10_000,
    pauseFrame: 128,
    midway: ({ engine, settle }) => {
      engine.setBypass(true);
      return settle();
    },
  });
  expect(left.indexOf(Math.max(...left)) - 8000).toBe(Math.round(latencySeconds * 48_000));
});

test("bad use gets a clear message and leaves no worker behind", async ({ page }) => {
  const messages = await page.evaluate(
    async ([eight, tooMany]) => {
      const context = new OfflineAudioContext(2, 128, 48_000);
      const engine = await earfield.createEngine(context, eight);
      const closed = new AudioContext();
      await closed.close();
      const messages = [];
      for (const attempt of [
        () => engine.connect(context.destination),
        () => engine.connect(context.createDynamicsCompressor()),
        () => engine.setPose({ yaw: 1 }, 1),
        () => engine.setVolume(-6),
        async () => {
          const large = await earfield.createEngine(context, tooMany);
          try {
            large.connect(context.destination);
          } finally {
            large.dispose();
          }
        },
        () => earfield.createEngine(context, "desktp"),
        () => earfield.createEngine(closed, "desktop"),
        async () => {
          const closing = new AudioContext();
          await earfield.createEngine(closing, "desktop");
          return Promise.all([earfield.createEngine(closing, "desktop"), closing.close()]);
        },
        () => earfield.createEngine("desktop"),
      ]) {
        messages.push(
          await Promise.resolve()
            .then(attempt)
            .then(() => "accepted", String),
        );
      }
      engine.dispose();
      return messages;
    },
    [ring(8), ring(33)],
  );
  const causes = [
    /needs 8.*offers 2/,
    /down to 2/,
    /no listener 1/,
    /linear gain/,
    /33 outputs.*32/,
    /desktop/,
    /closed/,
    /closed/,
    /AudioContext first/,
  ];
  expect(messages).toEqual(causes.map((cause) => expect.stringMatching(`^EarfieldError: .*${cause.source}`)));
  await expect.poll(() => page.workers().length).toBe(0);
});

test("works under the documented content security policy, and says what a stricter one lacks", async ({
  page,
}) => {
  const withPolicy = (policy) => openLibraryPage(page, { "Content-Security-Policy": policy });
  const run = { signal: noise(3000), frames: 3000 };
  await withPolicy("default-src 'self'; script-src 'self' blob: 'wasm-unsafe-eval'; worker-src blob:");
  const expected = renderInNode(await designerFor(), run.signal, run.frames);
  expect(errorDb(await renderInPage(page, run), expected)).toBeLessThan(-100);
  for (const policy of ["script-src 'self'", "worker-src 'self'"]) {
    await withPolicy(policy);
    await expect(renderInPage(page, run)).rejects.toThrow(/llow blob:/);
  }
});
