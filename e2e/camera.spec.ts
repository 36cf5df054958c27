import { expect, test } from "@playwright/test";
import { unfold } from "./support/app.ts";
import { launchOptions, type RunningServer, startServer } from "./support/browser.ts";
import {
  expectHeadNear,
  FAKE_CAMERA_ARGS,
  hasPortrait,
  removeFeed,
  showFace,
} from "./support/camera-feed.ts";

test.skip(!hasPortrait, "needs ffmpeg, and the portrait in the shared data");
test.use({ launchOptions: launchOptions({ args: FAKE_CAMERA_ARGS }) });

let server: RunningServer;
test.beforeAll(async () => {
  showFace();
  server = await startServer();
});
test.afterAll(async () => {
  await server?.stop();
  removeFeed();
});

const button = (page, name) => page.getByRole("button", { name, exact: true });
const status = (page) => page.locator(".tracker-status");

test("says what is wrong with the camera, recovers, places it, and lets it go", async ({ page }) => {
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
  // The message soon gives way to the next, so the page itself watches for it.
  await status(page).evaluate(
    (element) =>
      new Promise((resolve) => {
        const changes = { subtree: true, childList: true, characterData: true };
        new MutationObserver(() => element.textContent.includes("went away") && resolve()).observe(
          element,
          changes,
        );
        globalThis.track.dispatchEvent(new Event("ended"));
      }),
  );
  await expect(status(page)).toContainText("not found");
  await setFault("");
  await expect(status(page)).toHaveAttribute("data-state", "tracking", { timeout: 40_000 });
  await expectHeadNear(page, { x: [0, 0.01], y: [0, 0.01], yaw: [0, 3] });
  await unfold(page, "Tracker");

  await test.step("calibrate, then come a fifth nearer", async () => {
    await page.getByText("Camera place and scale").click();
    await page.getByLabel("Lens to ears").fill("7000");
    await button(page, "Calibrate").click();
    await expect(page.getByRole("alert")).toContainText("does not fit the picture");
    await page.getByLabel("Lens to ears").fill("70");
    await button(page, "Calibrate").click();
    showFace({ zoom: 1.25 });
    await expectHeadNear(page, { x: [0.135, 0.02], y: [0, 0.02] });
  });

  await test.step("clockwise in the picture lowers the left ear, in a hidden page too", async () => {
    await page.evaluate(() => Object.defineProperty(document, "hidden", { value: true, configurable: true }));
    showFace({ clockwiseDeg: 15 });
    await expectHeadNear(page, { roll: [-15, 3] });
    await page.evaluate(() => delete document.hidden);
  });

  await test.step("a camera placed to the left sees the head on its own axis", async () => {
    showFace();
    for (const [label, text] of Object.entries({ "In front": "70", "To the left": "20", Turned: "0" })) {
      await page.getByLabel(label).fill(text);
    }
    await button(page, "Set place").click();
    await expectHeadNear(page, { x: [0, 0.02], y: [0.2, 0.02] });
  });

  showFace({ isDark: true });
  await expect(status(page)).toContainText("sees no face");

  await button(page, "Stop following").click();
  expect(await page.evaluate(() => globalThis.track.readyState)).toBe("ended");
});
