import { execFileSync, spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { type Browser, chromium, expect, type Page, test } from "@playwright/test";
import { readWav, writeWav } from "../src/io/wav.ts";
import { hasSharedData, sharedPath } from "../test-support/shared-data.ts";
import { unfold } from "./support/app.ts";
import { builtCommand, type RunningServer, startServer } from "./support/browser.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "./support/pulse.ts";
import {
  energy,
  largestClick,
  type Match,
  match,
  peak,
  separationDb,
  toDb,
  tone,
  toneAmplitude,
} from "./support/signal.ts";
import { measuredListener } from "./support/signal-head.ts";

const RATE = 48_000;
const TAB_TITLE = "Another player";
/** Longer than the fade-in. */
const LEAD_FRAMES = RATE;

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
  await page.goto(server.url);
});
test.afterEach(() => page.context().close());

const button = (name) => page.getByRole("button", { name, exact: true });
const pick = (name) => page.getByRole("radio", { name, exact: true }).check();
const select = (name, option) => page.getByRole("combobox", { name }).selectOption(option);
const listen = async (seconds, sink) => (await pulse.record(sink)).finish(seconds);
const analysed = () => expect(page.locator("[aria-busy=true]")).toHaveCount(0);
const readWavFile = async (path) => (await readWav(readFileSync(path), path)).channels;
const writeWavFile = (path, channels) => writeFileSync(path, writeWav({ sampleRate: RATE, channels }));
const report = (text) => console.log(`    ${text}`);

/** An underrun spoils a take, so a take may be repeated. What it must meet stays the same. */
const withRetakes = (take) => expect(take).toPass({ intervals: [0], timeout: 100_000 });

async function play() {
  await button("Play").click();
  await expect(button("Stop")).toBeVisible();
}

async function loadSound(channels) {
  const path = test.info().outputPath("sound.wav");
  writeWavFile(path, channels);
  await pick("File");
  await page.locator("input[accept^=audio]").setInputFiles(path);
  await expect(page.getByText("sound.wav")).toBeVisible();
}

function render(rig, channels) {
  const [input, output] = ["in.wav", "out.wav"].map((name) => test.info().outputPath(name));
  writeWavFile(input, channels);
  execFileSync(process.execPath, [builtCommand, "render", rig, input, output], { stdio: "pipe" });
  return readWavFile(output);
}

/** Plays the sound from its start, and requires the recording to be `expected`, times one gain. */
async function recordMatching(channels, expected) {
  const padded = channels.map((samples) => {
    const withSilence = new Float32Array(samples.length + 3 * LEAD_FRAMES);
    withSilence.set(samples, LEAD_FRAMES);
    return withSilence;
  });
  let take: Match;
  await withRetakes(async () => {
    await loadSound(padded);
    await analysed();
    const recorder = await pulse.record();
    await play();
    const recording = await recorder.finish((expected[0].length + LEAD_FRAMES) / RATE + 0.7);
    await button("Stop").click();
    take = match(recording, expected);
    expect(take.residualDb).toBeLessThan(-80);
  });
  report(`residual ${take.residualDb.toFixed(1)} dB, gain ${take.gain.toFixed(4)}`);
  return take;
}

async function speechOnTheLeft() {
  const [speech] = await readWavFile(sharedPath("data/wav/audio/speech_xmas_48k.wav"));
  // Low enough that neither the page's limiter nor the command's has anything to do.
  const scale = 0.25 / peak([speech]);
  return [speech.map((sample) => sample * scale), new Float32Array(speech.length)];
}

test("speech through the page matches `earfield render`, and cancels on a head that the design never saw", async () => {
  test.skip(!hasSharedData, "needs the public measurements");
  const speech = await speechOnTheLeft();
  await select("Set-up", "stereo");
  const { aligned, gain } = await recordMatching(speech, await render("stereo", speech));
  // A first visit starts 12 dB down.
  expect(gain).toBeCloseTo(0.25, 3);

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
  const rigPath = test.info().outputPath("rig.json");
  writeFileSync(
    rigPath,
    JSON.stringify({ speakers: [{ position: [0.5, 0.14, 0] }, { position: [0.5, -0.14, 0] }] }),
  );
  await page.getByRole("textbox", { name: "Spacing" }).fill("28");
  await page.getByRole("textbox", { name: "Distance" }).fill("50");
  await pick("File");
  await expect(page.getByRole("group", { name: "The room from above" })).toContainText(/28 cm.*50 cm/);
  const filtered = await recordMatching(speech, await render(rigPath, speech));
  await pick("Plain stereo");
  const plain = await recordMatching(speech, speech);

  const hear = await measuredListener(sharedPath("data/hrtf/sonicom_a.sofa"), [15, -15], RATE);
  const stepDb = toDb(energy(hear(plain.aligned)[0]) / energy(hear(filtered.aligned)[0]));
  report(`bypass changes the level at sonicom_a's left ear by ${stepDb.toFixed(1)} dB`);
  expect(Math.abs(stepDb)).toBeLessThan(3);
});

test("a tone fades in, changes rig and stops with no click", async () => {
  await withRetakes(async () => {
    await select("Set-up", "desktop");
    await loadSound([tone(440, 20, RATE), new Float32Array(20 * RATE)]);
    await analysed();
    const recorder = await pulse.record();
    await play();
    await listen(1);
    await select("Set-up", "dipole");
    await analysed();
    const [, after] = await listen(1);
    await button("Stop").click();
    const recording = await recorder.finish(1);

    const [left, right] = recording;
    const onset = left.findIndex((sample) => sample !== 0);
    const around = (samples, seconds) => samples.subarray(onset + seconds * RATE).subarray(0, 0.05 * RATE);
    expect(peak([around(left, 0)])).toBeLessThan(0.4 * peak([around(left, 0.8)]));
    const changeDb = 2 * toDb(peak([after.subarray(-0.05 * RATE)]) / peak([around(right, 0.8)]));
    expect(Math.abs(changeDb)).toBeGreaterThan(0.2);
    const clickDb =
      2 * toDb(Math.max(...recording.map((samples) => largestClick(samples, 440, RATE))) / peak(recording));
    expect(clickDb).toBeLessThan(-60);
    expect(peak([left.subarray(-1000)])).toBeLessThan(1e-6);
    report(`largest click ${clickDb.toFixed(1)} dB`);
  });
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
    await withRetakes(async () => {
      const recorder = await pulse.record();
      await button(name).click();
      await expect(button(name)).toHaveAttribute("aria-pressed", "false");
      const [left, right] = hear(await recorder.finish(0.4));
      expect(sign * separationDb(left, right, RATE, [300, 2000])).toBeGreaterThan(12);
    });
  }
});

test("the built-in sound moves to the chosen output", async () => {
  const unplug = await pulse.addSink("monitors");
  await page.reload();
  await play();
  await unfold(page, "Output");
  await select("Play through", { label: "monitors" });
  await expect.poll(async () => peak(await listen(0.3, "monitors"))).toBeGreaterThan(0.01);
  await expect.poll(async () => peak(await listen(0.2))).toBe(0);

  await unplug();
  await page.reload();
  await button("Play").click();
  await expect(page.getByRole("alert")).toContainText("The chosen output is not available");
  await select("Play through", "");
  await play();
});

/** A source sends 500 Hz on the left and 1300 Hz on the right. The speakers must get the engine's version of that. */
async function expectTwoTonesProcessed() {
  const levels = (channels) =>
    channels.flatMap((samples) =>
      [500, 1300].map((hz) => toneAmplitude(samples.subarray(0.1 * RATE, 0.35 * RATE), hz, RATE)),
    );
  const expected = levels(await render("desktop", [tone(500, 1, RATE), tone(1300, 1, RATE)]));
  await withRetakes(async () => {
    const errorsDb = levels(await listen(0.4)).map(
      (level, index) => 2 * toDb(level / (0.25 * expected[index])),
    );
    expect(Math.max(...errorsDb.map(Math.abs))).toBeLessThan(0.5);
  });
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
  const path = test.info().outputPath("line.wav");
  writeWavFile(path, [tone(500, 60, RATE), tone(1300, 60, RATE)]);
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
