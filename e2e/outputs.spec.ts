import { chromium, expect, type Page, test } from "@playwright/test";
import { seededNoise } from "../test-support/random.ts";
import { unfold } from "./support/app.ts";
import { type RunningServer, startServer } from "./support/browser.ts";
import { expectMatch, FIRST_VOLUME, playFile } from "./support/file-playback.ts";
import { fallsSilent, listen, tapOutput } from "./support/graph-tap.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "./support/pulse.ts";
import { peak } from "./support/signal.ts";
import { padded, RATE, render } from "./support/sound-files.ts";

const OFFER = "earfield serve --player jack";

test.skip(!hasPulseAudio, "needs pulseaudio and pulseaudio-utils");

let server: RunningServer;
let pulse: PulseServer;
let page: Page;
test.beforeAll(async () => {
  server = await startServer();
});
test.afterAll(() => server?.stop());
test.afterEach(async () => {
  await page?.context().browser().close();
  await pulse?.stop();
});

const button = (name) => page.getByRole("button", { name, exact: true });
const openView = (name) => page.getByRole("link", { name, exact: true }).click();
const chooseSetUp = (id) => page.getByRole("combobox", { name: "Set-up" }).selectOption(id);

async function openOnDevice(channels) {
  pulse = await startPulse({ channels });
  const browser = await chromium.launch(pulse.launchOptions());
  page = await browser.newPage({ reducedMotion: "reduce" });
  await tapOutput(page);
  await page.goto(server.url);
}

async function type(name, text) {
  const field = page.getByRole("textbox", { name, exact: true });
  await field.fill(text);
  await field.press("Enter");
}

/** [driver]: its channel, from 1. No driver keeps its own, and the map is not its own inverse. */
const CHANNELS = [4, 7, 1, 6, 8, 3, 5, 2];

async function permuteChannels() {
  await chooseSetUp("soundbar");
  await openView("Outputs");
  for (const [driver, channel] of CHANNELS.entries())
    await type(`Channel of driver ${driver + 1}`, `${channel}`);
}

test("eight drivers reach their own channels, with their trim, delay and polarity", async () => {
  await openOnDevice(8);
  await permuteChannels();
  await type("Trim of driver 2", "-6");
  await type("Delay of driver 3", "1,5");
  await page.getByRole("checkbox", { name: "Invert driver 5" }).check();
  await type("Channel of driver 1", "0");
  await expect(page.getByRole("alert")).toContainText("from 1 to 128");
  await page.reload();

  const [download] = await Promise.all([page.waitForEvent("download"), button("Save as a file").click()]);
  const saved = test.info().outputPath("rig.json");
  await download.saveAs(saved);

  await openView("Listen");
  await expect(page.getByRole("combobox", { name: "Set-up" })).toHaveValue("soundbar");
  const noise = [1, 2].map((seed) => seededNoise(RATE / 4, seed, 0.1));
  const { played, output } = await playFile(page, pulse, "noise.wav", noise);

  // Wired here by hand, from the rendering of a rig that has no wiring.
  const expected = [];
  for (const [driver, samples] of (await render("soundbar", played)).entries()) {
    const gain = { 1: 10 ** (-6 / 20), 4: -1 }[driver] ?? 1;
    const [delayed] = driver === 2 ? padded([samples], 72, 0) : padded([samples], 0, 72);
    expected[CHANNELS[driver] - 1] = delayed.map((sample) => gain * sample);
  }
  expectMatch(await render(saved, played), expected);
  expect(expectMatch(output, expected).gain).toBeCloseTo(FIRST_VOLUME, 3);
});

/** Runs in the page. The walk-through then takes each step when `takeStep` is called, and not by its timer. */
function holdSteps() {
  const { setTimeout: after } = globalThis;
  globalThis.setTimeout = (action, ms, ...args) => {
    if (ms !== 1500) return after(action, ms, ...args);
    globalThis.takeStep = action;
    return 0;
  };
}

test("the walk-through plays each driver in turn on its channel, and shows which", async () => {
  await openOnDevice(8);
  await permuteChannels();
  const recorder = await pulse.record();
  await page.evaluate(holdSteps);
  await button("Test each driver in turn").click();
  for (const [at, channel] of CHANNELS.entries()) {
    const words = new RegExp(`Driver ${at + 1} .* channel ${channel}`);
    await expect(page.getByRole("status", { name: "Driver test" })).toContainText(words);
    await expect(button(`Test driver ${at + 1}`)).toHaveAttribute("aria-pressed", "true");
    await expect(page.locator(".plan-solo")).toBeVisible();
    await recorder.heard(0.05, channel - 1);
    await page.evaluate(() => takeStep());
  }
  await expect(button("Test each driver in turn")).toBeVisible();
  const onsets = (await recorder.finish()).map((samples) => samples.findIndex((x) => Math.abs(x) > 1e-4));
  expect(Math.min(...onsets)).toBeGreaterThan(0);
  expect(CHANNELS.toSorted((a, b) => a - b).sort((a, b) => onsets[a - 1] - onsets[b - 1])).toEqual(CHANNELS);

  await fallsSilent(page, 0.05);
  const meter = (driver) => page.getByRole("meter", { name: `Level of driver ${driver}` });
  await button("Test driver 1").click();
  await expect(meter(1)).toHaveAttribute("aria-valuetext", /dB/);
  await expect(meter(4)).toHaveAttribute("aria-valuetext", "silent");
  const { output } = await listen(page, 0.6);
  expect(output.flatMap((samples, at) => (peak([samples]) > 1e-6 ? [at + 1] : []))).toEqual([4]);
  await openView("Listen");
  await fallsSilent(page, 0.6);
});

test("eight speakers on a two-channel device are refused, and never mixed down", async () => {
  await openOnDevice(2);
  await chooseSetUp("soundbar");
  const recorder = await pulse.record();
  await button("Play").click();
  await expect(page.getByRole("alert")).toContainText(/needs 8 output channels.*offers 2.*Choose a device/);
  await expect(page.getByRole("alert")).toContainText(OFFER);
  await expect(button("Play")).toBeVisible();
  expect(peak(await recorder.finish(0.8))).toBe(0);

  await chooseSetUp("desktop");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await button("Play").click();
  expect(peak(await (await pulse.record()).finishOnceHeard(1))).toBeGreaterThan(0.01);
  await chooseSetUp("soundbar");
  await expect(page.getByRole("alert")).toContainText(OFFER);
  await fallsSilent(page, 0.3);
});

test("a 16-channel PulseAudio device, on which Chromium would be silent, is refused with the offer", async () => {
  await openOnDevice(16);
  expect(await page.evaluate(() => new AudioContext().destination.maxChannelCount)).toBe(16);
  await chooseSetUp("circular-array");
  await button("Play").click();
  await expect(page.getByRole("alert")).toContainText(/cannot play this rig.*Linux/);
  await expect(page.getByRole("alert")).toContainText(OFFER);
  await expect(button("Play")).toBeVisible();

  await unfold(page, "Output");
  await page.getByRole("combobox", { name: "Play through" }).selectOption("server-player");
  await expect(page.getByRole("alert")).toContainText("server has no player");
});
