import { type Browser, chromium, expect, type Page, test } from "@playwright/test";
import { type RunningServer, startServer } from "./support/browser.ts";
import {
  expectHeadNear,
  FAKE_CAMERA_ARGS,
  hasPortrait,
  METRES_PER_PIXEL,
  removeFeed,
  showFace,
} from "./support/camera-feed.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "./support/pulse.ts";
import { peak } from "./support/signal.ts";
import { expectSoundFollowsHead, watchTrackedSound } from "./support/tracked-sound.ts";

// One visit by someone with a laptop and two desk speakers.
test.describe.configure({ mode: "serial" });
test.skip(!hasPulseAudio, "needs pulseaudio and pulseaudio-utils");

let server: RunningServer;
let pulse: PulseServer;
let browser: Browser;
let page: Page;
const [requests, errors] = [[], []];

test.beforeAll(async () => {
  if (hasPortrait) showFace();
  [server, pulse] = await Promise.all([startServer(), startPulse()]);
  browser = await chromium.launch(pulse.launchOptions(FAKE_CAMERA_ARGS));
  page = await browser.newPage({ viewport: { width: 1280, height: 720 }, reducedMotion: "reduce" });
  page.context().on("request", (request) => requests.push(request));
  page.on("pageerror", (error) => errors.push(error.stack));
  await watchTrackedSound(page);
  await page.addInitScript(() => {
    globalThis.clicks = 0;
    addEventListener("pointerdown", () => globalThis.clicks++, true);
  });
});
test.afterEach(() => expect(errors).toEqual([]));
test.afterAll(async () => {
  await browser?.close();
  await Promise.all([server?.stop(), pulse?.stop()]);
  removeFeed();
});

const button = (name) => page.getByRole("button", { name, exact: true });
const setUp = () => page.getByRole("combobox", { name: "Set-up" });
const thing = (name) => page.getByRole("slider", { name: `${name} on the plan` });
const plan = () => page.getByRole("group", { name: "The room from above" });
const clicks = () => page.evaluate(() => globalThis.clicks);
const modelRequests = () => requests.filter((request) => /face.m/.test(request.url()));

/** Each speaker as [front, left], in centimetres. */
const storedPlaces = () =>
  page.evaluate(() =>
    JSON.parse(localStorage.getItem("earfield.rig"))?.value.speakers.map(({ position }) =>
      position.slice(0, 2).map((metres) => Math.round(1000 * metres) / 10),
    ),
  );
const expectPlaces = (...places) => expect.poll(storedPlaces, { intervals: [50] }).toEqual(places);

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

test("hears the sound, quietly, after one click", async () => {
  await page.goto(server.url);
  for (const control of [setUp(), button("Play"), button("Follow my head"), plan()]) {
    await expect(control).toBeInViewport({ ratio: 1 });
  }
  const recorder = await pulse.record();
  await button("Play").click();
  // Longer than the fade-in.
  const loudest = peak(await recorder.finishOnceHeard(1.2));
  expect(loudest).toBeGreaterThan(0.01);
  expect(loudest).toBeLessThan(0.25);
  expect(await clicks()).toBe(1);
  await expect(page.locator(".effect-summary")).toContainText(
    /Expect a (slight|clear) effect.*would help most/,
  );
  expect(requests.filter((request) => /kemar/i.test(request.url()))).toEqual([]);
  expect(await page.locator("main").innerText()).not.toMatch(/\b(SOFA|KEMAR|Majdak|dB|strong)\b/);
  expect(modelRequests()).toEqual([]);
});

test("is followed by the camera after a second", async () => {
  test.skip(!hasPortrait, "needs ffmpeg, and the portrait in the shared data");
  await button("Follow my head").click();
  await expect(page.locator(".tracker-status")).toHaveAttribute("data-state", "tracking", {
    timeout: 40_000,
  });
  // A camera is no mirror: the person's left is the picture's right.
  showFace({ rightPixels: 100 });
  await expectHeadNear(page, { x: [0, 0.03], y: [100 * METRES_PER_PIXEL, 0.015] });
  expect(await clicks()).toBe(2);
  await expectSoundFollowsHead(page);
  expect(modelRequests()).not.toEqual([]);
  await button("Stop following").click();
});

test("drags the speakers and the seat to match the desk, and finds them there on the next visit", async () => {
  const grip = (name) => middleOf(thing(name).locator(".plan-grip"));
  const right = await grip("Right speaker");
  const pixelsPerCm = (right.x - (await grip("Left speaker")).x) / 60;
  const pull = async (name, frontCm, leftCm) => {
    const { x, y } = await grip(name);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x - leftCm * pixelsPerCm, y - frontCm * pixelsPerCm, { steps: 2 });
  };

  await pull("Left speaker", -10, 15);
  await expect(plan()).toContainText(/90 cm.*60 cm/);
  await expect(page.locator(".plan-sweet-spot")).toHaveAttribute("data-stale", "true");
  expect(await storedPlaces()).toBeUndefined();
  await page.mouse.up();
  await expectPlaces([60, 45], [60, -45]);
  expect((await grip("Right speaker")).x).toBeCloseTo(right.x + 15 * pixelsPerCm, 0);

  await test.step("a place inside the head is refused", async () => {
    await pull("Left speaker", -60, -40);
    await page.mouse.up();
    await expect(page.getByText("That move was undone")).toBeVisible();
    await expect(plan()).toContainText(/90 cm.*60 cm/);
  });

  await test.step("one speaker alone, by finger; the seat, by keys; and both undone", async () => {
    await page.getByRole("checkbox", { name: "Move in pairs" }).uncheck();
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
    const { x, y } = await grip("Right speaker");
    await touch("touchStart", { x, y });
    await touch("touchMove", { x, y: y + 10 * pixelsPerCm });
    await touch("touchEnd");
    await expectPlaces([60, 45], [50, -45]);
    await thing("Seat").press("Shift+ArrowDown");
    await expectPlaces([70, 45], [60, -45]);
    await button("Undo").click();
    await button("Undo").click();
    await expectPlaces([60, 45], [60, -45]);
  });

  await test.step("the sound is made for the new places, and a pretend head leaves them alone", async () => {
    for (let step = 0; step < 8; step++) await thing("Head").press("ArrowLeft");
    await expectHeadNear(page, { y: [0.08, 0.005] });
    await expectSoundFollowsHead(page);
  });

  await page.getByRole("radio", { name: "inches" }).check();
  await page.reload();
  await expect(plan()).toContainText(/35.4 in.*23.6 in/);
  await expect(setUp()).toHaveValue("");
  await expect(page.getByText("The camera keeps the effect")).toBeVisible();

  const isOwn = (request) => ["GET", "HEAD"].includes(request.method()) && request.url().includes(server.url);
  const sent = requests.filter((request) => !request.url().startsWith("data:"));
  expect(sent.filter((request) => !isOwn(request)).map((request) => request.url())).toEqual([]);
});
