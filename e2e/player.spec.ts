import { execFileSync } from "node:child_process";
import { expect, test } from "@playwright/test";
import { designFilters } from "../src/runtime/design-filters.ts";
import { unfold } from "./support/app.ts";
import { builtCommand, launchOptions, openLibraryPage, startServer } from "./support/browser.ts";
import { hasJack, startJack } from "./support/jack.ts";
import { largestStray } from "./support/lateness.ts";
import { largestClick, peak } from "./support/signal.ts";
import { chooseSteadyTones } from "./support/steady-sound.ts";

const RATE = 48_000;
const TONES_HZ = [1000, 2000, 3000];

test.skip(!hasJack, "needs bash, jackd2 and jack-stdio");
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
  return { url: server.url, feeders, connected, record: jack.record };
}

test("15 channels from the app reach JACK's ports in order", async ({ page }) => {
  const { url, connected, record } = await serveIntoJack(15);
  // Each tone for the left ear is a cosine and a sine, and the filters predict each one's share on every driver.
  const sampleRate = await page.evaluate(() => new AudioContext().sampleRate);
  const { taps } = await designFilters("circular-array", { sampleRate });
  const patterns = TONES_HZ.flatMap((hertz) =>
    [Math.cos, Math.sin].map((wave) =>
      taps
        .slice(0, 15)
        .map((path) =>
          path.reduce((sum, tap, at) => sum + tap * wave((2 * Math.PI * hertz * at) / sampleRate), 0),
        ),
    ),
  );

  await page.goto(url);
  await page.getByRole("combobox", { name: "Set-up" }).selectOption("circular-array");
  await unfold(page, "Output");
  await page.getByRole("combobox", { name: "Play through" }).selectOption("server-player");
  await chooseSteadyTones(page, TONES_HZ, 0.1);
  await page.getByRole("button", { name: "Play", exact: true }).click();
  await connected();
  // A second of sound takes the fade-in out of the graph, and out of the server's queue.
  await (await record()).finishOnceHeard(1);
  const heard = await (await record()).finishOnceHeard(0.2);
  const allowed = 1e-4 * peak(heard);
  expect(largestStray(heard, patterns)).toBeLessThan(allowed);

  // No two channels could have changed places unnoticed.
  const loudest = heard[0].indexOf(heard[0].reduce((most, sample) => Math.max(most, sample)));
  const moment = heard.map((samples) => samples.subarray(Math.max(0, loudest - 24), loudest + 24));
  for (const a of moment.keys()) {
    for (let b = 0; b < a; b++) {
      expect(largestStray(moment.with(a, moment[b]).with(b, moment[a]), patterns)).toBeGreaterThan(allowed);
    }
  }
});

/**
 * Runs in the player's worker. It keeps the first channel of every block that is bound for the server, and lends the
 * audio thread half a minute of spare blocks, so that there is no fade however late this thread is.
 */
function keepBlocks() {
  const { postMessage } = MessagePort.prototype;
  globalThis.kept = [];
  MessagePort.prototype.postMessage = function (block, transfer) {
    MessagePort.prototype.postMessage = postMessage;
    const { length } = block;
    for (let frames = 0; frames < 30 * 48_000; frames += length / 2)
      this.postMessage(new Float32Array(length));
    this.postMessage(block, transfer);
    const forward = this.onmessage;
    this.onmessage = (event) => {
      kept.push(...event.data.subarray(0, length / 2));
      forward(event);
    };
  };
}

test("engines change over without a click or a new player", async ({ page }) => {
  const { url, feeders, connected } = await serveIntoJack(2);
  await openLibraryPage(page);
  await page.evaluate(async (url) => {
    const context = new AudioContext({ sampleRate: 48_000 });
    const source = new OscillatorNode(context, { frequency: 200 });
    source.start();
    globalThis.playing = [];
    globalThis.addEngine = async () => {
      const engine = await earfield.createEngine(context, "desktop");
      const link = await earfield.connectPlayer(engine, { url });
      const feed = new GainNode(context, { gain: 0 });
      source.connect(feed).connect(engine.input);
      const swapTime = context.currentTime + 0.2;
      feed.gain.setTargetAtTime(1, swapTime, 0.05);
      playing.at(-1)?.feed.gain.setTargetAtTime(0, swapTime, 0.05);
      playing.push({ engine, link, feed });
    };
    globalThis.context = context;
    await addEngine();
  }, url);
  await connected();
  const ports = feeders();
  const names = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.name)));
  const worker = page.workers()[names.indexOf("earfield player")];
  await worker.evaluate(keepBlocks);

  /** Waits for `seconds` on the context's clock, and for the worker to get as many frames. Gives its count. */
  const advance = async (seconds) => {
    const [time, frames] = await Promise.all([
      page.evaluate("context.currentTime"),
      worker.evaluate("kept.length"),
    ]);
    await page.waitForFunction((end) => context.currentTime >= end, time + seconds);
    await expect
      .poll(() => worker.evaluate("kept.length"), { intervals: [20] })
      .toBeGreaterThan(frames + seconds * RATE);
    return frames + seconds * RATE;
  };
  const steadyFrom = await advance(0.7);
  await advance(0.1);
  await page.evaluate(() => addEngine());
  await advance(0.8);
  await page.evaluate(() => playing[0].engine.dispose());
  await advance(0.4);
  expect(await page.evaluate(() => playing[0].link.state)).toBe("closed");

  const samples = Float32Array.from(await worker.evaluate((from) => kept.slice(from), steadyFrom));
  const level = peak([samples.subarray(0, 480)]);
  expect(level).toBeGreaterThan(0.1);
  expect(largestClick(samples, 200, RATE)).toBeLessThan(0.002 * level);
  for (let start = 0; start + 480 < samples.length; start += 480) {
    expect(peak([samples.subarray(start, start + 480)]) / level).toBeCloseTo(1, 1);
  }
  expect(feeders()).toEqual(ports);
});

test("an output past Web Audio's 32 is soloed, metered and played", async ({ page }) => {
  const { url, connected, record } = await serveIntoJack(34);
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
  const heard = await (await record()).finishOnceHeard(0.3);
  expect(sounding(heard.map((samples) => peak([samples])))).toEqual([32]);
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
