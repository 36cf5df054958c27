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

/** As the guide for web pages gives it. */
const POLICY =
  "script-src 'self' blob: 'wasm-unsafe-eval'; worker-src 'self' blob:; connect-src 'self' blob: data:";

/** How many of the preview's pixels have the colour in which a well-seen face is marked. */
const markedPixels = (page) =>
  page.locator(".camera-preview").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Uint32Array(data.buffer).filter((pixel) => pixel === 0xffe2f05f).length;
  });

test("says what is wrong with the camera, recovers, places it, and lets it go", async ({ page }) => {
  const requests = [];
  page.context().on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
  await page.route(server.url, async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, headers: { ...response.headers(), "content-security-policy": POLICY } });
  });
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
  await expect(status(page)).toContainText("never leaves this device");
  await expect.poll(() => markedPixels(page), { intervals: [100] }).toBeGreaterThan(100);

  await test.step("calibrate, then come a fifth nearer", async () => {
    const question = page.locator(".lens-question");
    await question.locator("summary").click();
    await question.getByLabel("Field of view").fill("wide");
    await button(page, "Save lens").click();
    await expect(page.getByRole("alert")).toContainText("field of view");
    await question.getByLabel("Or distance").fill("7000");
    await button(page, "Save lens").click();
    await expect(page.getByRole("alert")).toContainText("does not fit the picture");
    await question.getByLabel("Or distance").fill("70");
    await button(page, "Save lens").click();
    await expect(question).toHaveCount(0);
    expect(await page.evaluate(() => localStorage.getItem("earfield.cameraPlacements"))).toContain("scale");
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
    await unfold(page, "Tracker");
    await page.getByText("Camera's place").click();
    for (const [label, text] of Object.entries({ "In front": "70", "To the left": "20", Turned: "0" })) {
      await page.getByLabel(label).fill(text);
    }
    await button(page, "Set place").click();
    await expectHeadNear(page, { x: [0, 0.02], y: [0.2, 0.02] });
  });

  await test.step("says when the face is at the edge, and when it is lost in the dark", async () => {
    showFace({ rightPixels: 240 });
    await expect(status(page)).toContainText("edge");
    showFace({ isDark: true });
    await expect(status(page)).toContainText(/Lost.*light.*back to (the|your) seat/);
  });

  await button(page, "Stop following").click();
  expect(await page.evaluate(() => globalThis.track.readyState)).toBe("ended");
  const isOwn = (request) => /^(GET|HEAD) /.test(request) && request.includes(server.url);
  expect(requests.filter((request) => !isOwn(request) && !request.startsWith("GET data:"))).toEqual([]);
});
