import { readFileSync } from "node:fs";
import { type Browser, chromium, expect, type Page, test } from "@playwright/test";
import { designFilters, parseRig } from "../src/index.ts";
import { withSofaFile } from "../src/io/sofa/sofa-file.ts";
import { findRoomLayout } from "../src/io/sofa/sofa-kinds.ts";
import { readResponses } from "../src/io/sofa/sofa-responses.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { type RunningServer, startServer } from "./support/browser.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "./support/pulse.ts";
import { type Channels, convolve, peak, separationDb, toDb } from "./support/signal.ts";
import {
  enterVirtualRoom,
  type Microphones,
  ROOM_RATE,
  readRoomResponses,
  startMicrophones,
  thirdOctaveLevelsDb,
} from "./support/virtual-room.ts";

const RIG = parseRig({
  name: "Listening room",
  speakers: [30, -30].map((azimuth) => ({ azimuth, distance: 2 })),
});
const BANDS_HZ = [
  [300, 2000],
  [2000, 4000],
  [4000, 16_000],
];
const SLOW = { timeout: 60_000 };

test.describe.configure({ timeout: 300_000 });
test.skip(
  !hasPulseAudio || !hasSharedData,
  "needs pulseaudio, pulseaudio-utils and the public room responses",
);

let server: RunningServer;
let pulse: PulseServer;
let microphones: Microphones;
let browser: Browser;
let page: Page;
let unplug: () => Promise<string>;
let truth: Channels[];
test.beforeAll(async () => {
  [server, pulse, truth] = await Promise.all([startServer(), startPulse(), readRoomResponses()]);
  microphones = await startMicrophones(pulse);
  unplug = await microphones.add("in-ear", ["left", "right"]);
  await microphones.add("headset", ["left"]);
  await pulse.pactl("set-default-source", "in-ear");
  browser = await chromium.launch(pulse.launchOptions());
  page = await (await browser.newContext({ permissions: ["microphone"], reducedMotion: "reduce" })).newPage();
  await page.goto(server.url);
  await openRig(Buffer.from(JSON.stringify(RIG)));
  await openInEar();
  await expect(page.getByText("Set-up: Listening room")).toBeVisible(SLOW);
});
test.afterAll(async () => {
  await browser?.close();
  microphones?.stop();
  await Promise.all([server?.stop(), pulse?.stop()]);
});

const button = (name) => page.getByRole("button", { name, exact: true });
const view = (name) => page.getByRole("link", { name, exact: true }).click();
async function openInEar() {
  await view("Set up");
  await view("measure with in-ear microphones");
}
const select = (name, option) => page.getByRole("combobox", { name, exact: true }).selectOption(option);
const alert = () => page.getByRole("alert");
const openRig = (buffer) =>
  page
    .locator("input[accept^='.json']")
    .setInputFiles({ name: "rig.json", mimeType: "application/json", buffer });
const storedRig = () => page.evaluate(() => JSON.parse(localStorage.getItem("earfield.rig")).value);
const report = (text) => console.log(`    ${text}`);
const listed = (values) => values.map((value) => value.toFixed(1)).join(" / ");

async function openMicrophones(label) {
  await select("Microphones", { label });
  await button("Open the microphones").click();
}

/** Each band's separation when the rig's filters play in the true room, by plain convolution. */
async function separationInRoom(rig, readFile) {
  const { taps } = await designFilters(rig, { readFile });
  const atEar = (input, ear) => {
    const [left, right] = truth.map((ears, speaker) => convolve(taps[2 * input + speaker], ears[ear]));
    return left.map((sample, frame) => sample + right[frame]);
  };
  const pairs = [0, 1].map((input) => [atEar(input, input), atEar(input, 1 - input)]);
  return BANDS_HZ.map((band) =>
    pairs.reduce((sum, [wanted, other]) => sum + separationDb(wanted, other, ROOM_RATE, band) / 2, 0),
  );
}

test("refuses mono, and an input that the browser still processes", async () => {
  // Chromium copies a mono device to two channels, so only the sound gives it away.
  await openMicrophones("headset");
  await button("Check the level").click();
  await expect(alert()).toContainText("carry the same sound, so it is mono", SLOW);
  await button("Back").click();

  // For one request, the browser does not heed the page, and really cancels echo.
  await page.evaluate(() => {
    const devices = navigator.mediaDevices;
    devices.getUserMedia = ({ audio }) => {
      delete devices.getUserMedia;
      return devices.getUserMedia({ audio: { ...audio, echoCancellation: true } });
    };
  });
  await openMicrophones("in-ear");
  await expect(alert()).toContainText("left echo cancellation on");

  // Once, the track says that it is mono, as other browsers' do.
  await page.evaluate(() => {
    const { prototype } = MediaStreamTrack;
    const { getSettings } = prototype;
    prototype.getSettings = function () {
      prototype.getSettings = getSettings;
      return { ...this.getSettings(), channelCount: 1 };
    };
  });
  await openMicrophones("in-ear");
  await expect(alert()).toContainText("records this input in mono");
  await expect(button("Check the level")).toBeHidden();
});

test("measures a room through the microphone path, and its filters beat the default ones there", async () => {
  await enterVirtualRoom(page, truth);
  await openMicrophones("in-ear");
  await button("Check the level").click();
  await expect(page.getByText("The level is good.")).toBeVisible(SLOW);
  await button("Continue").click();
  await page.getByRole("radio", { name: "Quick" }).check();

  const speakers = await pulse.record();
  await button("Play the sweeps").click();
  await expect(page.getByText("A good measurement.")).toBeVisible(SLOW);
  const saving = page.waitForEvent("download");
  await button("Download as SOFA").click();
  const download = await saving;
  const sofa = readFileSync(await download.path());
  await button("Use it").click();
  await expect(button("Measure the separation")).toBeVisible(SLOW);
  await button("Measure the separation").click();
  await expect(page.getByRole("table")).toBeVisible(SLOW);
  await expect(page.locator(".measure-verdict")).toHaveCount(0);
  // Nothing was louder than the level that the page showed.
  expect(toDb(peak(await speakers.finish()) ** 2)).toBeCloseTo(-24, 1);

  const recovered = await withSofaFile(sofa, "room.sofa", (file) => {
    const layout = findRoomLayout(file);
    const samples = readResponses(layout);
    return [0, 1, 2, 3].map((path) => samples.slice(path * layout.length, (path + 1) * layout.length));
  });
  const trueDb = truth.flat().flatMap(thirdOctaveLevelsDb);
  const errorsDb = recovered.flatMap(thirdOctaveLevelsDb).map((level, at) => level - trueDb[at]);
  const gainDb = errorsDb.reduce((sum, error) => sum + error) / errorsDb.length;
  const worstDb = Math.max(...errorsDb.map((error) => Math.abs(error - gainDb)));
  report(`worst third octave ${worstDb.toFixed(2)} dB off, about a common gain of ${gainDb.toFixed(2)} dB`);
  expect(worstDb).toBeLessThan(1);

  const measuredRig = await storedRig();
  expect(measuredRig.measured).toBe(download.suggestedFilename());
  const cells = (await page.getByRole("cell").allInnerTexts()).map(Number.parseFloat);
  const shown = [0, 1].map((column) => cells.filter((_, at) => at % 2 === column));
  const convolved = [await separationInRoom(RIG), await separationInRoom(measuredRig, async () => sofa)];
  for (const [method, [before, after]] of Object.entries({ shown, convolved })) {
    report(`separation at the KU100, ${method}: default ${listed(before)} dB, measured ${listed(after)} dB`);
    expect(after[0]).toBeGreaterThan(before[0] + 1);
    expect(after[1]).toBeGreaterThan(before[1] + 1);
    expect(after[2]).toBeGreaterThan(before[2]);
  }
  for (const [at, figure] of shown.flat().entries())
    expect(Math.abs(figure - convolved.flat()[at])).toBeLessThan(1);

  await button("Measure again").click();
  await page.getByRole("radio", { name: "Long" }).check();
  await button("Play the sweeps").click();
  await unplug();
  await expect(alert()).toContainText("The microphones went away.");
  await expect(button("See the last result")).toBeVisible();
  expect(await storedRig()).toEqual(measuredRig);

  // The plan leaves it alone. Another layout puts it aside, and says so. It comes back whole after a reload.
  await view("Listen");
  await page.getByRole("slider", { name: "Left speaker" }).press("ArrowUp");
  await expect(page.getByText("Your measurement holds only for these places")).toBeVisible();
  await select("Set-up", "dipole");
  await expect(alert()).toContainText("no longer in use");
  expect((await storedRig()).measured).toBeUndefined();
  await openInEar();
  await page.reload();
  await page.getByRole("button", { name: "Use, with its layout" }).click();
  expect(await storedRig()).toEqual(measuredRig);
  await view("Listen");
  await expect(page.getByText("This comes from your measurement.")).toBeVisible(SLOW);
});
