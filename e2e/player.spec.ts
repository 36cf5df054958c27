import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { writeWav } from "../src/io/wav.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { unfold } from "./support/app.ts";
import { builtCommand, launchOptions, openLibraryPage, startServer } from "./support/browser.ts";
import { hasJack, startJack } from "./support/jack.ts";
import { largestClick, peak, toneAmplitude } from "./support/signal.ts";

const RATE = 48_000;
const TONES_HZ = [500, 1000, 1500, 2000, 2500, 3000];

test.skip(!hasJack, "needs jackd2 and jack-stdio");
test.use({
  launchOptions: launchOptions({ args: ["--autoplay-policy=no-user-gesture-required"] }),
  permissions: ["local-network-access"],
});

const cleanUps = [];
const stoppingJacks = [];
test.afterAll(() => Promise.all(stoppingJacks));
test.afterEach(async ({ page }) => {
  await page.close();
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function serveIntoJack(channels) {
  const jack = await startJack({ channels, periodFrames: 2048 });
  // JACK can take five seconds to give up on a player that has gone. The next test need not wait for that.
  cleanUps.push(() => void stoppingJacks.push(jack.stop()));
  const { env } = process;
  process.env = jack.env;
  const flags = ["--port", "0", "--no-udp", "--player", "jack", "--allow-origin", "http://localhost"];
  const starting = startServer([builtCommand, "serve", ...flags]);
  process.env = env;
  const server = await starting;
  cleanUps.push(server.stop);
  const run = (tool, ...args) => execFileSync(tool, args, { env: jack.env, encoding: "utf8" });
  const feeders = () =>
    [...run("jack_lsp", "-c").matchAll(/^system:playback_(\d+)\n\s+(\S+)/gm)].map(([, number, port]) => ({
      number,
      port,
    }));
  const connected = () => expect.poll(feeders, { intervals: [100], timeout: 40_000 }).toHaveLength(channels);
  const listen = async (seconds) => (await jack.record()).finish(seconds);
  return { url: server.url, feeders, connected, listen, record: jack.record };
}

/** An underrun spoils a take, so a take may be repeated. What it must meet stays the same. */
const withRetakes = (take) => expect(take).toPass({ intervals: [0], timeout: 40_000 });

/** The tones' levels on every channel, as shares of the whole. Short windows allow for the resampling. */
function signatures(channels, frames) {
  const levels = channels.map((samples) =>
    TONES_HZ.map((hertz) => toneAmplitude(frames(samples), hertz, RATE)),
  );
  const total = Math.hypot(...levels.flat());
  return levels.map((row) => row.map((level) => level / total));
}

test("15 channels from the app reach JACK's ports in order", async ({ page }) => {
  const { url, connected, listen } = await serveIntoJack(15);
  // Tones for the left ear alone give every driver a different mixture, which the filters predict.
  const left = new Float32Array(10 * RATE).map((_, frame) =>
    TONES_HZ.reduce((sum, hertz) => sum + 0.05 * Math.sin((2 * Math.PI * hertz * frame) / RATE), 0),
  );
  const file = test.info().outputPath("tones.wav");
  writeFileSync(file, writeWav({ sampleRate: RATE, channels: [left, new Float32Array(left.length)] }));
  const sampleRate = await page.evaluate(() => new AudioContext().sampleRate);
  const { taps } = await designFilters("circular-array", { sampleRate });
  const expected = taps.slice(0, 15).map((path) =>
    TONES_HZ.map((hertz) => {
      const sum = (wave) =>
        path.reduce((total, tap, at) => total + tap * wave((2 * Math.PI * hertz * at) / sampleRate), 0);
      return Math.hypot(sum(Math.cos), sum(Math.sin));
    }),
  );
  const total = Math.hypot(...expected.flat());

  await page.goto(url);
  await page.getByRole("combobox", { name: "Set-up" }).selectOption("circular-array");
  await unfold(page, "Output");
  await page.getByRole("combobox", { name: "Play through" }).selectOption("server-player");
  await page.getByRole("radio", { name: "File", exact: true }).check();
  await page.locator("input[accept^=audio]").setInputFiles(file);
  await page.getByRole("button", { name: "Play", exact: true }).click();
  await connected();
  await withRetakes(async () => {
    const heard = signatures(await listen(0.3), (samples) => samples.subarray(-1920));
    const misses = heard.map((row) =>
      expected.map((wanted) => Math.hypot(...row.map((level, tone) => level - wanted[tone] / total))),
    );
    expect(misses.map((row) => row.indexOf(Math.min(...row)))).toEqual([...expected.keys()]);
    expect(Math.max(...misses.map((row, channel) => row[channel]))).toBeLessThan(0.005);
  });
});

test("engines change over without a click or a new player", async ({ page }) => {
  const { url, feeders, connected, listen, record } = await serveIntoJack(2);
  await openLibraryPage(page);
  await page.evaluate((url) => {
    const context = new AudioContext({ sampleRate: 48_000 });
    const source = new OscillatorNode(context, { frequency: 200 });
    source.start();
    globalThis.changeOver = async () => {
      const engine = await earfield.createEngine(context, "desktop");
      const link = await earfield.connectPlayer(engine, { url });
      const feed = new GainNode(context, { gain: 0 });
      source.connect(feed).connect(engine.input);
      const old = globalThis.playing;
      const swapTime = context.currentTime + 0.2;
      feed.gain.setTargetAtTime(1, swapTime, 0.05);
      old?.feed.gain.setTargetAtTime(0, swapTime, 0.05);
      globalThis.playing = { engine, link, feed };
      await new Promise((resolve) => setTimeout(resolve, 800));
      old?.engine.dispose();
      return old?.link.state;
    };
    return changeOver();
  }, url);
  await connected();
  const ports = feeders();

  await withRetakes(async () => {
    const level = peak(await listen(0.3));
    const recorder = await record();
    expect(await page.evaluate("changeOver()")).toBe("closed");
    const [samples] = await recorder.finish(0.5);
    expect(largestClick(samples, 200, RATE)).toBeLessThan(0.002 * level);
    for (let start = 0; start + 480 < samples.length; start += 480) {
      expect(peak([samples.subarray(start, start + 480)]) / level).toBeCloseTo(1, 1);
    }
  });
  expect(feeders()).toEqual(ports);
});

test("an output past Web Audio's 32 is soloed, metered and played", async ({ page }) => {
  const { url, connected, listen } = await serveIntoJack(34);
  await openLibraryPage(page);
  const [none, found] = await page.evaluate(async (url) => {
    const speakers = Array.from({ length: 34 }, (_, index) => ({ azimuth: 10 * index - 165, distance: 1.5 }));
    globalThis.engine = await earfield.createEngine(new AudioContext(), { speakers });
    engine.soloOutput(32);
    await earfield.connectPlayer(engine, { url });
    return [await earfield.findPlayer(), await earfield.findPlayer(url)];
  }, url);
  expect([none, found]).toEqual([undefined, { name: "jack", channels: 34 }]);
  await connected();
  const sounding = (levels) => levels.flatMap((level, output) => (level > 1e-4 ? [output] : []));
  await expect
    .poll(async () => sounding((await listen(0.6)).map((samples) => peak([samples]))))
    .toEqual([32]);
  await expect.poll(async () => sounding(await page.evaluate("[...engine.readLevels()]"))).toEqual([32]);
});

test("a player with too few channels, or none, is refused with the cure", async ({ page }) => {
  const { url } = await serveIntoJack(2);
  const plain = await startServer();
  cleanUps.push(plain.stop);
  await openLibraryPage(page);
  const messages = await page.evaluate(
    async (urls) => {
      const engine = await earfield.createEngine(new AudioContext(), "circular-array");
      const messages = [];
      for (const url of urls) messages.push(await earfield.connectPlayer(engine, { url }).catch(String));
      return messages;
    },
    [url, plain.url],
  );
  expect(messages).toEqual([
    expect.stringMatching(/^EarfieldError: .*needs 15.*jack offers 2/),
    expect.stringMatching(/^EarfieldError: No player.*--player/),
  ]);
});
