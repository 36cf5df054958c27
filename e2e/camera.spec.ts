import { execFileSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { sharedPath } from "../test-support/shared-data.ts";
import { launchOptions, type RunningServer, startServer } from "./support/browser.ts";
import { expectSoundFollowsHead, headOnPlan, tapOutput } from "./support/tracked-sound.ts";

const portrait = sharedPath("data/face.png");
const feed = join(tmpdir(), `earfield-camera-${process.pid}.y4m`);

/** The portrait's pupils are 44 pixels apart and are enlarged 1.6 times; an adult's are about 63 mm apart. */
const METRES_PER_PIXEL = 0.063 / (44 * 1.6);

/** Chromium reads its one-frame feed from disk again for every frame, so writing over it moves the head. */
function show({ rightPixels = 0, zoom = 1, clockwiseDeg = 0, isDark = false } = {}) {
  const filters = [
    "pad=1000:1000:274:385:gray",
    `rotate=${clockwiseDeg}*PI/180`,
    `scale=${1600 * zoom}:-1`,
    `crop=640:480:(iw-640)/2-${rightPixels}:(ih-480)/2`,
    ...(isDark ? ["drawbox=color=black:t=fill"] : []),
  ];
  const output = ["-pix_fmt", "yuv420p", "-r", "15", "-frames:v", "1", "-f", "yuv4mpegpipe", "-"];
  const frame = execFileSync("ffmpeg", ["-v", "error", "-i", portrait, "-vf", filters.join(), ...output]);
  writeFileSync(feed, frame, { flag: existsSync(feed) ? "r+" : "w" });
}

test.skip(!existsSync(portrait), "needs the portrait in the shared data");
test.use({
  launchOptions: launchOptions({
    args: [
      "--use-fake-device-for-media-stream",
      "--use-fake-ui-for-media-stream",
      `--use-file-for-fake-video-capture=${feed}`,
      "--enable-unsafe-swiftshader",
    ],
  }),
});

let server: RunningServer;
test.beforeAll(async () => {
  show();
  server = await startServer();
});
test.afterAll(async () => {
  await server?.stop();
  rmSync(feed, { force: true });
});

const button = (page, name) => page.getByRole("button", { name, exact: true });
const status = (page) => page.locator(".tracker-status");

function expectHead(page, ranges) {
  return expect(async () => {
    const head = await headOnPlan(page);
    for (const [axis, [expected, tolerance]] of Object.entries(ranges)) {
      expect(Math.abs(head[axis] - expected), JSON.stringify(head)).toBeLessThan(tolerance);
    }
  }).toPass({ intervals: [100], timeout: 15_000 });
}

test("the head and the sound follow a face, and nothing leaves the origin", async ({ page, context }) => {
  const [requests, errors] = [[], []];
  context.on("request", (request) => requests.push(request));
  page.on("pageerror", (error) => errors.push(error.message));
  const modelRequests = () => requests.filter((request) => /face.m/.test(request.url()));
  await tapOutput(page);
  await page.goto(server.url);
  await expect(button(page, "Follow my head")).toBeVisible();
  expect(modelRequests()).toEqual([]);
  await button(page, "Follow my head").click();
  await expect(status(page)).toHaveAttribute("data-state", "tracking", { timeout: 40_000 });
  await expectHead(page, { x: [0, 0.01], y: [0, 0.01], yaw: [0, 3] });

  await test.step("calibrate, then come a fifth nearer", async () => {
    await page.getByText("Camera place and scale").click();
    await page.getByLabel("Lens to ears").fill("7000");
    await button(page, "Calibrate").click();
    await expect(page.getByRole("alert")).toContainText("does not fit the picture");
    await page.getByLabel("Lens to ears").fill("70");
    await button(page, "Calibrate").click();
    show({ zoom: 1.25 });
    await expectHead(page, { x: [0.135, 0.02], y: [0, 0.02] });
  });

  await test.step("a camera is no mirror: the person's left is the picture's right", async () => {
    show({ rightPixels: 100 });
    await expectHead(page, { x: [0, 0.03], y: [100 * METRES_PER_PIXEL, 0.015] });
    await expectSoundFollowsHead(page);
  });

  await test.step("clockwise in the picture lowers the left ear, in a hidden page too", async () => {
    await page.evaluate(() => Object.defineProperty(document, "hidden", { value: true, configurable: true }));
    show({ clockwiseDeg: 15 });
    await expectHead(page, { roll: [-15, 3] });
    await page.evaluate(() => delete document.hidden);
  });

  await test.step("a camera placed to the left sees the head on its own axis", async () => {
    show();
    for (const [label, text] of Object.entries({ "In front": "70", "To the left": "20", Turned: "0" })) {
      await page.getByLabel(label).fill(text);
    }
    await button(page, "Set place").click();
    await expectHead(page, { x: [0, 0.02], y: [0.2, 0.02] });
  });

  show({ isDark: true });
  await expect(status(page)).toContainText("sees no face");
  expect(modelRequests()).not.toEqual([]);
  const isOwn = (request) => ["GET", "HEAD"].includes(request.method()) && request.url().includes(server.url);
  const sent = requests.filter((request) => !request.url().startsWith("data:"));
  expect(sent.filter((request) => !isOwn(request)).map((request) => request.url())).toEqual([]);
  expect(errors).toEqual([]);
});

test("says what is wrong with the camera, recovers, and lets it go", async ({ page }) => {
  show();
  await page.addInitScript(() => {
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    globalThis.fault = "NotAllowedError";
    navigator.mediaDevices.getUserMedia = async (constraints) => {
      if (globalThis.fault) throw new DOMException("", globalThis.fault);
      const stream = await open(constraints);
      globalThis.track = stream.getVideoTracks()[0];
      return stream;
    };
  });
  const setFault = (name) => page.evaluate((fault) => Object.assign(globalThis, { fault }).fault, name);
  await page.goto(server.url);
  await button(page, "Follow my head").click();
  await expect(status(page)).toContainText("not allowed");
  await button(page, "Stop following").click();

  await setFault("");
  await button(page, "Follow my head").click();
  await expect(status(page)).toContainText(/face model|picture|keep still|Tracking/);
  await setFault("NotFoundError");
  await page.evaluate(() => globalThis.track.dispatchEvent(new Event("ended")));
  await expect(status(page)).toContainText("went away");
  await expect(status(page)).toContainText("not found");
  await setFault("");
  await expect(status(page)).toHaveAttribute("data-state", "tracking", { timeout: 40_000 });

  await button(page, "Stop following").click();
  expect(await page.evaluate(() => globalThis.track.readyState)).toBe("ended");
});
