import { spawn } from "node:child_process";
import { type Browser, chromium, expect, type Page, test } from "@playwright/test";
import { hasSharedData, sharedPath } from "../test-support/shared-data.ts";
import { unfold } from "./support/app.ts";
import { type RunningServer, startServer } from "./support/browser.ts";
import { resizedDesk } from "./support/desks.ts";
import { expectMatch, expectOutputAtDevice, FIRST_VOLUME, playFile } from "./support/file-playback.ts";
import {
  elapse,
  fallsSilent,
  listen,
  readTap,
  sourceHasGiven,
  tapFrame,
  tapOutput,
} from "./support/graph-tap.ts";
import { expectAtRest, watchPendingWork } from "./support/idle.ts";
import { openView } from "./support/page-actions.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "./support/pulse.ts";
import { energy, largestClick, peak, separationDb, toDb, tone, toneAmplitude } from "./support/signal.ts";
import { measuredListener } from "./support/signal-head.ts";
import { RATE, readSound, render, save, saveSound } from "./support/sound-files.ts";
import { chooseSteadyTones } from "./support/steady-sound.ts";

const TAB_TITLE = "Another player";

test.describe.configure({ timeout: 240_000 });
test.skip(!hasPulseAudio, "needs pulseaudio and pulseaudio-utils");

let server: RunningServer;
let pulse: PulseServer;
let browser: Browser;
let page: Page;
test.beforeAll(async () => {
  [server, pulse] = await Promise.all([startServer(), startPulse()]);
  browser = await chromium.launch(
    pulse.launchOptions([`--auto-select-tab-capture-source-by-title=${TAB_TITLE}`]),
  );
});
test.afterAll(async () => {
  await browser?.close();
  await Promise.all([server?.stop(), pulse?.stop()]);
});
test.beforeEach(async () => {
  page = await (await browser.newContext({ permissions: ["microphone"], reducedMotion: "reduce" })).newPage();
  await tapOutput(page);
  await page.goto(server.url);
});
test.afterEach(() => page.context().close());

const button = (name) => page.getByRole("button", { name, exact: true });
const pick = (name) => page.getByRole("radio", { name, exact: true }).check();
const select = (name, option) => page.getByRole("combobox", { name }).selectOption(option);
const analysed = () => expect(page.locator("[aria-busy=true]")).toHaveCount(0);
const report = (text) => console.log(`    ${text}`);

async function play() {
  await button("Play").click();
  await expect(button("Stop")).toBeVisible();
}

async function speechOnTheLeft() {
  const [speech] = await readSound(sharedPath("data/wav/audio/speech_xmas_48k.wav"));
  // Low enough that neither the page's limiter nor the command's has anything to do.
  const scale = 0.25 / peak([speech]);
  return [speech.map((sample) => sample * scale), new Float32Array(speech.length)];
}

test("speech through the page matches `earfield render`, and cancels on a head that the design never saw", async () => {
  test.skip(!hasSharedData, "needs the public measurements");
  const speech = await speechOnTheLeft();
  await select("Set-up", "stereo");
  const { played, output } = await playFile(page, pulse, "speech.wav", speech);
  const { aligned, gain } = expectMatch(output, await render("stereo", played));
  expect(gain).toBeCloseTo(FIRST_VOLUME, 3);

  const hear = await measuredListener(sharedPath("data/hrtf/sonicom_a.sofa"), [30, -30], RATE);
  const [filtered, plain] = [hear(aligned), hear(speech)];
  for (const [band, leastGainDb] of [
    [[300, 2000], 8],
    [[2000, 4000], 3],
  ]) {
    const [withDb, withoutDb] = [filtered, plain].map(([left, right]) =>
      separationDb(left, right, RATE, band),
    );
    report(
      `sonicom_a, ${band.join("–")} Hz: ${withDb.toFixed(1)} dB, against ${withoutDb.toFixed(1)} dB plain`,
    );
    expect(withDb - withoutDb).toBeGreaterThan(leastGainDb);
  }
});

test("speakers 28 cm apart and 50 cm away play that rig's filters; bypass is plain, at a like level", async () => {
  test.skip(!hasSharedData, "needs the public measurements");
  const speech = (await speechOnTheLeft()).map((samples) => samples.subarray(0, 1.2 * RATE));
  const rigPath = save("rig.json", JSON.stringify(resizedDesk(0.28, 0.5)));
  await page.getByRole("textbox", { name: "Spacing" }).fill("28");
  await page.getByRole("textbox", { name: "Distance" }).fill("50");
  await pick("File");
  await expect(page.getByRole("group", { name: "The room from above" })).toContainText(/28 cm.*50 cm/);
  const first = await playFile(page, pulse, "first.wav", speech);
  const filtered = expectMatch(first.output, await render(rigPath, first.played));
  await pick("Plain stereo");
  const second = await playFile(page, pulse, "second.wav", speech);
  const plain = expectMatch(second.output, second.played);

  const hear = await measuredListener(sharedPath("data/hrtf/sonicom_a.sofa"), [15, -15], RATE);
  const stepDb = toDb(energy(hear(plain.aligned)[0]) / energy(hear(filtered.aligned)[0]));
  report(`bypass changes the level at sonicom_a's left ear by ${stepDb.toFixed(1)} dB`);
  expect(Math.abs(stepDb)).toBeLessThan(3);
});

/** Runs in the page. The app ends its fades by timers, which from now on wait for the sound if that is late. */
function holdTimersToAudioClock() {
  const { setTimeout: after, clearTimeout: cancel } = globalThis;
  const cancelled = new Set();
  globalThis.clearTimeout = (id) => cancelled.add(id) && cancel(id);
  globalThis.setTimeout = (action, ms = 0, ...args) => {
    const dueSeconds = toneContext.currentTime + ms / 1000;
    const check = () => {
      if (ms > 100 && toneContext.currentTime < dueSeconds) after(check, 10);
      else if (!cancelled.has(id)) action(...args);
    };
    const id = after(check, ms);
    return id;
  };
}

test("a tone fades in, changes rig and stops with no click", async () => {
  await chooseSteadyTones(page, [440], 0.25);
  await analysed();
  await play();
  await page.evaluate(holdTimersToAudioClock);
  await elapse(page, 1);
  const firstWorkers = page.workers();
  await select("Set-up", "dipole");
  // The first engine is disposed of once the second has taken over.
  await expect
    .poll(() => firstWorkers.some((worker) => !page.workers().includes(worker)), { timeout: 60_000 })
    .toBe(true);
  const [, after] = (await listen(page, 0.1)).output;
  await button("Stop").click();
  await fallsSilent(page, 0.05);
  const { output } = await readTap(page);

  const [left, right] = output;
  const onset = left.findIndex((sample) => sample !== 0);
  const around = (samples, seconds) => samples.subarray(onset + seconds * RATE).subarray(0, 0.05 * RATE);
  expect(peak([around(left, 0)])).toBeLessThan(0.4 * peak([around(left, 0.8)]));
  const changeDb = 2 * toDb(peak([after]) / peak([around(right, 0.8)]));
  expect(Math.abs(changeDb)).toBeGreaterThan(0.2);
  const clickDb =
    2 * toDb(Math.max(...output.map((samples) => largestClick(samples, 440, RATE))) / peak(output));
  expect(clickDb).toBeLessThan(-60);
  report(`largest click ${clickDb.toFixed(1)} dB`);
});

test("the ear check reaches the ear that it names", async () => {
  test.skip(!hasSharedData, "needs the public measurements");
  const hear = await measuredListener(sharedPath("data/hrtf/sonicom_a.sofa"), [30, -30], RATE);
  await select("Set-up", "stereo");
  await analysed();
  for (const [name, sign] of [
    ["Left ear", 1],
    ["Right ear", -1],
  ]) {
    const from = await tapFrame(page);
    await button(name).click();
    await expect(button(name)).toHaveAttribute("aria-pressed", "false");
    await fallsSilent(page, 0.01);
    const [left, right] = hear((await readTap(page, from)).output);
    expect(sign * separationDb(left, right, RATE, [300, 2000])).toBeGreaterThan(12);
  }
});

test("the built-in sound moves to the chosen output, and the page rests whenever it is stopped", async () => {
  const unplug = await pulse.addSink("monitors");
  await watchPendingWork(page);
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.reload();
  await play();
  await unfold(page, "Output");
  await select("Play through", { label: "monitors" });
  await expectOutputAtDevice(page, await pulse.record("monitors"), 0.3);
  expect(peak(await (await pulse.record()).finish(0.3))).toBe(0);

  await button("Stop").click();
  await expectAtRest(page);
  await fallsSilent(page, 1);
  await openView(page, "outputs");
  await button("Test driver 1").click();
  await expectOutputAtDevice(page, await pulse.record("monitors"), 0.3);
  await button("Test driver 1").click();
  await expectAtRest(page);
  await expect(page.getByRole("alert")).toHaveCount(0);

  // Nobody sees it go, and the sound must not come from another device.
  await unplug();
  await button("Play").click();
  await expect(page.getByRole("alert")).toContainText("The chosen output is not available");
  await openView(page, "listen");
  await page.reload();
  await button("Play").click();
  await expect(page.getByRole("alert")).toContainText("The chosen output is not available");
  await select("Play through", "");
  await play();
});

/** A source sends 500 Hz on the left and 1300 Hz on the right. The speakers must get the engine's version of that. */
async function expectTwoTonesProcessed() {
  await sourceHasGiven(page, 0.7 * RATE);
  const [recorder, from] = [await pulse.record(), await tapFrame(page)];
  const givenSoFar = await page.evaluate(() => tap.sourceFrames);
  await sourceHasGiven(page, givenSoFar + 0.6 * RATE);
  await expectOutputAtDevice(page, recorder, 0.2);
  const { source, output } = await readTap(page, from);

  // The browser cuts and splices a live source that is late, so its level is that of the middle 20 ms stretch.
  const stretches = Array.from({ length: source[0].length / 960 }, (_, at) =>
    source.map((samples) => samples.subarray(960 * at, 960 * (at + 1))),
  ).filter((stretch) => peak(stretch) > 0);
  const level = (channel, hertz) =>
    stretches.map((stretch) => toneAmplitude(stretch[channel], hertz, RATE)).sort((a, b) => a - b)[
      stretches.length >> 1
    ];
  for (const own of [level(0, 500), level(1, 1300)]) expect(Math.abs(2 * toDb(own / 0.25))).toBeLessThan(0.5);
  for (const other of [level(0, 1300), level(1, 500)]) expect(other).toBeLessThan(0.001);

  // Whatever it handed over, every sample of the output follows from it, once the filters have filled.
  const quieter = source.map((samples) => samples.map((sample) => FIRST_VOLUME * sample));
  const expected = (await render("desktop", quieter)).map((samples) =>
    samples.subarray(0.2 * RATE, source[0].length - 0.1 * RATE),
  );
  expect(expectMatch(output, expected).gain).toBeCloseTo(1, 2);
}

test("a line input arrives in stereo, untouched by voice processing", async () => {
  await pulse.addSink("cable");
  const properties = "source_properties=device.description=line";
  await pulse.pactl(
    "load-module",
    "module-remap-source",
    "master=cable.monitor",
    "source_name=line",
    properties,
  );
  const path = saveSound("line.wav", [tone(500, 90, RATE), tone(1300, 90, RATE)]);
  const player = spawn("paplay", ["-d", "cable", path], { env: pulse.env });
  try {
    await page.reload();
    await pick("Line in");
    await select("Input", { label: "line" });
    await play();
    await expectTwoTonesProcessed();
    await button("Stop").click();
    await expect
      .poll(async () => (await pulse.pactl("list", "source-outputs")).includes("Chrom"))
      .toBe(false);
  } finally {
    player.kill();
  }
});

test("another tab is heard through the engine only, until it closes", async () => {
  const tab = await page.context().newPage();
  await tab.goto(server.url);
  await tab.evaluate((title) => {
    document.title = title;
    const context = new AudioContext();
    for (const [frequency, pan] of [
      [500, -1],
      [1300, 1],
    ]) {
      const oscillator = new OscillatorNode(context, { frequency });
      const level = new GainNode(context, { gain: 0.25 });
      oscillator.connect(level).connect(new StereoPannerNode(context, { pan })).connect(context.destination);
      oscillator.start();
    }
  }, TAB_TITLE);
  await page.bringToFront();
  await pick("Another tab");
  await play();
  await expectTwoTonesProcessed();
  await tab.close();
  await expect(button("Play")).toBeVisible();
});
