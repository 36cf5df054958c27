// The guided set-up, from a first visit to its result, at a simulated desk that PulseAudio plays into.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { type Browser, chromium, expect, type Page, test } from "@playwright/test";
import { readDesk, readDeskTakes } from "../test-support/desks.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { type RunningServer, startServer } from "./support/browser.ts";
import { recordEachInput, separationAtDeskDb } from "./support/desk-listener.ts";
import { button, drop, stored } from "./support/page-actions.ts";
import { putAudioServiceFirst, putFirst } from "./support/priority.ts";
import { hasPrograms } from "./support/programs.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "./support/pulse.ts";
import { saveSound } from "./support/sound-files.ts";
import { startDesk, type VirtualDesk } from "./support/virtual-desk.ts";

const DESK = "desktop-01";
const SLOW = { timeout: 180_000 };

test.describe.configure({ timeout: 300_000 });
test.skip(!hasPulseAudio || !hasSharedData, "needs pulseaudio, pulseaudio-utils and the shared desks");

let server: RunningServer;
let pulse: PulseServer;
let desk: VirtualDesk;
let browser: Browser;
let page: Page;
test.beforeAll(async () => {
  [server, pulse] = await Promise.all([startServer(), startPulse()]);
  desk = await startDesk(pulse, DESK);
  putFirst(pulse.pid);
  browser = await chromium.launch(pulse.launchOptions());
});
test.afterAll(async () => {
  await browser?.close();
  desk?.stop();
  await Promise.all([server?.stop(), pulse?.stop()]);
});
test.beforeEach(async () => {
  page = await (await browser.newContext({ permissions: ["microphone"], reducedMotion: "reduce" })).newPage();
  await page.exposeFunction("moveMicrophoneTo", desk.moveMicrophoneTo);
  await page.addInitScript(obeyTheGuide);
  await page.addInitScript(countPlannedSeconds);
  await page.goto(`${server.url}#setup`);
  await page.evaluate(() => navigator.mediaDevices.enumerateDevices());
  await putAudioServiceFirst(browser);
});
test.afterEach(() => page.context().close());

/** In the page: the user moves the microphone whenever the guide names the other ear. */
function obeyTheGuide() {
  let held: string;
  new MutationObserver(() => {
    const ear = document.querySelector(".setup-holding")?.textContent.match(/at your (left|right) ear/)?.[1];
    if (ear && ear !== held) moveMicrophoneTo(ear);
    held = ear ?? held;
  }).observe(document, { subtree: true, childList: true, characterData: true });
}

/** In the page: sums the lengths of the sounds that it schedules, with their pauses. Overlaps count once. */
function countPlannedSeconds() {
  const { start } = AudioBufferSourceNode.prototype;
  const ends = new WeakMap();
  globalThis.plannedSeconds = 0;
  AudioBufferSourceNode.prototype.start = function (when = 0, ...rest) {
    if (this.context instanceof AudioContext) {
      const from = Math.max(when, ends.get(this.context) ?? 0);
      const to = Math.max(from, when + this.buffer.duration);
      globalThis.plannedSeconds += to - from;
      ends.set(this.context, to);
    }
    start.call(this, when, ...rest);
  };
}

const press = (name) => button(page, name).click();
const report = (text) => console.log(`    ${text}`);
const listed = (values) => values.map((value) => value.toFixed(1)).join(" / ");

/** Waits for the guide's last word, which may be a complaint, and requires it to be `text`. */
async function expectVerdict(text) {
  const verdict = page.locator(".setup-card .measure-verdict").or(page.getByRole("alert"));
  await expect(verdict.filter({ hasNotText: /ear is recorded|sweeps have played/ }).first()).toBeVisible(
    SLOW,
  );
  await expect(verdict).toContainText([text]);
  await expect(page.getByRole("alert")).toHaveCount(0);
}

async function shownDb(row) {
  const cells = page.getByRole("row", { name: row }).getByRole("cell");
  await expect(cells).toHaveCount(2, SLOW);
  return (await cells.allInnerTexts()).map((text) => Number.parseFloat(text.replace("−", "-")));
}

async function goAndListen() {
  await page.getByRole("link", { name: "Go and listen" }).click();
  return recordEachInput(page, desk);
}

test("a newcomer with a headset gets the separation that the guide shows, and keeps it", async () => {
  const startedMs = performance.now();
  const chime = desk.recordSpeakers();
  await press("Play the chime");
  await chime.heard(0.2, 0);
  expect((await chime.finish())[1].some((sample) => sample !== 0)).toBe(false);
  await press("The left one");
  const hiss = desk.recordSpeakers();
  await press("Play the hiss");
  await hiss.heard(0.2, 1);
  await hiss.finish();
  await press("Continue");
  await expect(page.getByRole("heading", { name: "Where do your speakers stand?" })).toBeVisible();
  await press("Continue");
  await press("Continue without it");
  await press("Open the microphone");
  await press("Yes, continue");
  await press("Start");
  await expect(page.locator(".setup-holding")).toBeVisible(SLOW);
  await expectVerdict("Your new filters are better. They are in use.");
  const wallSeconds = (performance.now() - startedMs) / 1000;
  const plannedSeconds = await page.evaluate(() => globalThis.plannedSeconds);
  report(`${plannedSeconds.toFixed(1)} s of sounds and pauses, and ${wallSeconds.toFixed(1)} s on the clock`);
  expect(plannedSeconds).toBeGreaterThan(0);
  expect(plannedSeconds).toBeLessThanOrEqual(60);

  const checked = await shownDb("New filters, at the microphone");
  expect((await stored(page, "rig")).measured).toMatch(/\.sofa$/);
  await page.reload();
  await expectVerdict("Your new filters are better. They are in use.");
  expect(await shownDb("New filters, at the microphone")).toEqual(checked);
  const promised = await shownDb("New filters, at your ears");

  const played = await goAndListen();
  const takes = await readDeskTakes(DESK);
  const toMicrophone = [0, 1].map((speaker) => takes.map((paths) => paths[speaker]));
  for (const [place, shown, paths] of [
    ["microphone", checked, toMicrophone],
    ["ears", promised, await readDesk(DESK)],
  ]) {
    const heard = separationAtDeskDb(paths, played);
    report(`${DESK}, at the ${place}: shown ${listed(shown)} dB, heard ${listed(heard)} dB`);
    for (const [band, figure] of shown.entries()) expect(Math.abs(figure - heard[band])).toBeLessThan(1.5);
  }
});

test("a phone's one file of both ears, dropped on the app, gives filters that work at the desk", async () => {
  test.skip(!hasPrograms("ffmpeg"), "needs ffmpeg");
  const hasAac = await page.evaluate(() => new Audio().canPlayType('audio/mp4; codecs="mp4a.40.2"') !== "");
  if (!hasAac) report("This browser cannot decode AAC, so M4A is not tested. Opus takes its place.");
  await page.getByRole("list", { name: "Steps" }).getByRole("button", { name: "Microphone" }).click();
  await page.getByRole("radio", { name: "A phone" }).check();
  await press("Continue");
  const phone = desk.recordMicrophone();
  await press("Play the sweeps");
  await expect(page.locator(".setup-holding")).toBeVisible(SLOW);
  await expect(page.locator(".setup-holding")).toBeHidden(SLOW);

  const memo = test.info().outputPath(hasAac ? "memo.m4a" : "memo.opus");
  const format = ["-b:a", "64k", ...(hasAac ? ["-ar", "44100"] : [])];
  await promisify(execFile)("ffmpeg", ["-i", saveSound("memo.wav", await phone.finish()), ...format, memo]);
  await drop(page, hasAac ? "New Recording.m4a" : "New Recording.opus", readFileSync(memo));
  await expectVerdict("Your new filters are ready, but have not been checked. They are in use.");

  const heard = separationAtDeskDb(await readDesk(DESK), await goAndListen());
  report(`${DESK}: heard ${listed(heard)} dB from a phone's recording`);
  // The preset gives a desktop about 5 dB.
  expect(heard[0]).toBeGreaterThan(10);
});
