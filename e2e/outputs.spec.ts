import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { chromium, expect, type Page, test } from "@playwright/test";
import fc from "fast-check";
import { readWav, writeWav } from "../src/io/wav.ts";
import { unfold } from "./support/app.ts";
import { builtCommand, type RunningServer, startServer } from "./support/browser.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "./support/pulse.ts";
import { match, peak } from "./support/signal.ts";

const RATE = 48_000;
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
const listen = async (seconds) => (await pulse.record()).finish(seconds);

async function openOnDevice(channels) {
  pulse = await startPulse({ channels });
  const browser = await chromium.launch(pulse.launchOptions());
  page = await browser.newPage({ reducedMotion: "reduce" });
  await page.goto(server.url);
}

async function type(name, text) {
  const field = page.getByRole("textbox", { name, exact: true });
  await field.fill(text);
  await field.press("Enter");
}

function writeSound(name, channels) {
  const path = test.info().outputPath(name);
  writeFileSync(path, writeWav({ sampleRate: RATE, channels }));
  return path;
}

async function render(rig, channels) {
  const output = test.info().outputPath("out.wav");
  const args = [builtCommand, "render", rig, writeSound("in.wav", channels), output];
  execFileSync(process.execPath, args, { stdio: "pipe" });
  return (await readWav(readFileSync(output), output)).channels;
}

function padded(samples, before, length) {
  const result = new Float32Array(length);
  result.set(samples, before);
  return result;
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

  const noise = [1, 2].map((seed) =>
    Float32Array.from(fc.sample(fc.noBias(fc.nat(2000)), { seed, numRuns: RATE / 2 }), (n) => n / 1e4 - 0.1),
  );
  // Wired here by hand, from the rendering of a rig that has no wiring.
  const expected = [];
  for (const [driver, samples] of (await render("soundbar", noise)).entries()) {
    const gain = { 1: 10 ** (-6 / 20), 4: -1 }[driver] ?? 1;
    const delayed = padded(samples, driver === 2 ? 72 : 0, samples.length + 72);
    expected[CHANNELS[driver] - 1] = delayed.map((sample) => gain * sample);
  }
  const [download] = await Promise.all([page.waitForEvent("download"), button("Save as a file").click()]);
  const saved = test.info().outputPath("rig.json");
  await download.saveAs(saved);
  expect(match(await render(saved, noise), expected).residualDb).toBeLessThan(-80);

  await openView("Listen");
  await expect(page.getByRole("combobox", { name: "Set-up" })).toHaveValue("soundbar");
  await page.getByRole("radio", { name: "File", exact: true }).check();
  const sound = noise.map((samples) => padded(samples, RATE, 4 * RATE));
  await page.locator("input[accept^=audio]").setInputFiles(writeSound("sound.wav", sound));
  await expect(page.getByText("sound.wav")).toBeVisible();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  // An underrun spoils a take, so a take may be repeated.
  await expect(async () => {
    const recorder = await pulse.record();
    await button("Play").click();
    await expect(button("Stop")).toBeVisible();
    const recording = await recorder.finish(2.3);
    await button("Stop").click();
    const { residualDb, gain } = match(recording, expected);
    expect(residualDb).toBeLessThan(-80);
    expect(gain).toBeCloseTo(0.25, 3);
    console.log(`    residual ${residualDb.toFixed(1)} dB`);
  }).toPass({ intervals: [0], timeout: 50_000 });
});

test("the walk-through plays each driver in turn on its channel, and shows which", async () => {
  await openOnDevice(8);
  await permuteChannels();
  const recorder = await pulse.record();
  await button("Test each driver in turn").click();
  await expect(page.getByRole("status", { name: "Driver test" })).toContainText(/Driver 2 .* channel 7/);
  await expect(button("Test driver 2")).toHaveAttribute("aria-pressed", "true");
  await expect(page.locator(".plan-solo")).toBeVisible();
  await expect(button("Test each driver in turn")).toBeVisible({ timeout: 30_000 });
  const onsets = (await recorder.finish(0.1)).map((samples) => samples.findIndex((x) => Math.abs(x) > 1e-4));
  expect(Math.min(...onsets)).toBeGreaterThan(0);
  expect(CHANNELS.toSorted((a, b) => a - b).sort((a, b) => onsets[a - 1] - onsets[b - 1])).toEqual(CHANNELS);

  const sounding = async () => (await listen(0.6)).flatMap((x, at) => (peak([x]) > 1e-6 ? [at + 1] : []));
  const meter = (driver) => page.getByRole("meter", { name: `Level of driver ${driver}` });
  await button("Test driver 1").click();
  await expect.poll(sounding).toEqual([4]);
  await expect(meter(1)).toHaveAttribute("aria-valuetext", /dB/);
  await expect(meter(4)).toHaveAttribute("aria-valuetext", "silent");
  await openView("Listen");
  await expect.poll(sounding).toEqual([]);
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
  await expect.poll(async () => peak(await listen(0.3))).toBeGreaterThan(0.01);
  await chooseSetUp("soundbar");
  await expect(page.getByRole("alert")).toContainText(OFFER);
  await expect.poll(async () => peak(await listen(0.3))).toBe(0);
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
