// Failures that the specs of the camera, the outputs, the measurement and the files do not meet.
import { expect, test } from "@playwright/test";
import { unfold } from "./support/app.ts";
import { launchOptions } from "./support/browser.ts";
import { button, drop, fragmentOf, openView, setUp, stored } from "./support/page-actions.ts";
import { type StaticHost, startStaticHost } from "./support/static-host.ts";

/** Valid, but minutes of work. */
const HUGE = {
  speakers: [{ azimuth: 0, distance: 0, ring: { count: 128, radius: 5 }, cabinet: {} }],
  listeners: [{ head: "sphere" }],
  design: { taps: 32_768 },
};

test.use({
  launchOptions: launchOptions({
    args: ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"],
  }),
});

let host: StaticHost;
test.beforeEach(async () => {
  host = await startStaticHost();
});
test.afterEach(() => host?.stop());

async function expectProblem(page, words) {
  await expect(page.getByRole("alert")).toHaveText(words);
  await button(page, "Dismiss").click();
}

async function play(page) {
  await button(page, "Play").click();
  await expect(button(page, "Stop")).toBeVisible();
}

/** Keeps hold of the newest of each of these, and lets devices be taken off the browser's list. */
function spyOnBrowser() {
  for (const name of ["AudioContext", "AudioWorkletNode", "Worker"]) {
    const Native = globalThis[name];
    globalThis[name] = class extends Native {
      constructor(...given) {
        super(...given);
        if (given[1]?.name !== "earfield jobs") globalThis[`last${name}`] = this;
      }
    };
  }
  const list = navigator.mediaDevices.enumerateDevices.bind(navigator.mediaDevices);
  navigator.mediaDevices.enumerateDevices = async () =>
    (await list()).filter(({ kind }) => kind !== globalThis.unplugged);
  navigator.mediaDevices.getDisplayMedia = navigator.requestMIDIAccess = () =>
    Promise.reject(new DOMException("Permission denied", "NotAllowedError"));
}

test("a sound that is lost says why, and plays again with the settings as they were", async ({ page }) => {
  await page.addInitScript(spyOnBrowser);
  await page.goto(host.url);
  await setUp(page).selectOption("headphones");
  await unfold(page, "Sound", "Tracker", "Output");
  await page.getByRole("radio", { name: "Line in" }).check();
  await play(page);
  await page.getByRole("combobox", { name: "Play through" }).selectOption({ index: 1 });
  await page.waitForFunction(() => lastAudioContext.sinkId !== "");
  const settings = await page.evaluate(() => ({ ...localStorage }));

  for (const [fault, words] of [
    [() => lastAudioContext.suspend(), /paused the sound.*Start the sound again/],
    [() => lastAudioContext.dispatchEvent(new Event("error")), /output stopped working.*plugged in/],
    [() => lastAudioWorkletNode.onprocessorerror(new ErrorEvent("processorerror")), /had to stop.*Try again/],
    [() => lastWorker.dispatchEvent(new ErrorEvent("error", { message: "Oops" })), /had to stop.*Oops/],
    [() => (globalThis.unplugged = "audiooutput"), /output stopped working.*plugged in/],
    [() => (globalThis.unplugged = "audioinput"), /input went away.*Plug it in/],
  ]) {
    await page.evaluate(fault);
    await expectProblem(page, words);
    await page.evaluate(() => delete globalThis.unplugged);
    await play(page);
  }
  expect(await page.evaluate(() => ({ ...localStorage }))).toEqual(settings);

  await page.getByRole("radio", { name: "Another tab" }).check();
  await button(page, "Play").click();
  await expectProblem(page, /No tab was shared.*pick a tab/);
  await page.getByRole("combobox", { name: "Tracker" }).selectOption("midi");
  await button(page, "Follow my head").click();
  await expect(page.locator(".tracker-status")).toContainText(/refused.*Allow MIDI/);
});

test("missing parts of the app, full storage and a view that throws each leave a way on", async ({
  page,
}) => {
  const damaged = '{"version":1,"value":{"speakers":[{"azimuth":30},';
  await page.addInitScript((text) => {
    localStorage["earfield.rig"] ??= text;
  }, damaged);
  await page.goto(host.url);
  await expectProblem(page, /“rig” is damaged.*has not deleted it/);
  await setUp(page).selectOption("headphones");
  expect(await page.evaluate(() => Object.values(localStorage))).toContain(damaged);

  host.withheld = /piece-|hdf5/;
  await button(page, "Play").click();
  await expectProblem(page, /could not be downloaded.*reload/);
  await drop(page, "me.sofa", Buffer.from("894844460d0a1a0a00000000", "hex"));
  await expectProblem(page, /could not be downloaded.*reload/);
  host.withheld = /worker-/;
  await drop(page, "rig.json", '{ "design": { "method": "binaural" } }');
  await expectProblem(page, /could not be downloaded.*reload/);
  host.withheld = undefined;

  await page.evaluate(() => {
    for (let size = 2 ** 22; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`${size}`, "x".repeat(size));
      } catch {}
    }
  });
  await page.getByRole("slider", { name: "Volume" }).fill("20");
  await expectProblem(page, /will not be remembered.*storage is full/);
  await page.evaluate(() => localStorage.removeItem(`${2 ** 22}`));

  await drop(page, "one.json", '{ "speakers": [{ "azimuth": 30 }] }');
  await expect(setUp(page)).toContainText("one");
  await openView(page, "tune");
  await expect(page.getByText("One speaker cannot cancel")).toBeVisible();
  await page.evaluate(() => {
    const create = document.createElementNS;
    document.createElementNS = () => {
      document.createElementNS = create;
      throw new Error("Oops");
    };
  });
  await openView(page, "export");
  await expect(page.getByRole("alert")).toContainText(/view could not be shown.*Oops/);
  await button(page, "Start afresh").click();
  await expect(setUp(page)).toHaveValue("desktop");
  expect(await stored(page, "rigs")).toMatchObject([{ name: "one" }]);
});

test("a browser that lacks something says what, and one without setSinkId or storage still plays", async ({
  page,
}) => {
  await page.addInitScript(() => {
    const refuse = (error) => () => {
      throw error;
    };
    const lacks = location.search.slice(1);
    if (lacks === "https") Object.defineProperty(window, "isSecureContext", { value: false });
    if (lacks === "https") delete Navigator.prototype.mediaDevices;
    delete globalThis[lacks];
    delete globalThis.AudioContext?.prototype.setSinkId;
    for (const name of ["localStorage", "sessionStorage", "indexedDB"])
      Object.defineProperty(window, name, { get: refuse(new DOMException("Denied", "SecurityError")) });
  });
  for (const [lacks, words] of [
    ["https", /only on secure pages.*https/],
    ["AudioWorkletNode", /no AudioWorkletNode.*current Chrome/],
  ]) {
    await page.goto(`${host.url}?${lacks}`);
    await expectProblem(page, words);
    await button(page, "Play").click();
    await expectProblem(page, words);
  }
  await page.goto(host.url);
  await play(page);
  await page.getByRole("slider", { name: "Volume" }).fill("20");
  await expectProblem(page, /will not be remembered.*Let this site store data/);
});

test("a rig that would take for ever wedges nothing, from a link or from storage", async ({ page }) => {
  await page.goto(`${host.url}#${fragmentOf(HUGE)}`);
  await expect(page).toHaveURL(host.url);
  await expect(setUp(page)).toHaveValue("desktop");
  await setUp(page).selectOption("headphones");
  await expect.poll(() => page.workers()).toEqual([]);

  await page.evaluate((value) => {
    localStorage["earfield.rig"] = JSON.stringify({ version: 1, value });
  }, HUGE);
  await Promise.all([page.waitForEvent("worker"), page.reload()]);
  // A tab that runs out of memory has no chance to tidy up.
  await page.evaluate(() => {
    Storage.prototype.removeItem = () => {};
  });
  await page.reload();
  await expectProblem(page, /closed while it was analysing/);
  expect(page.workers()).toEqual([]);
  await button(page, "Play").click();
  await expect.poll(() => page.workers().length).toBe(1);
  await setUp(page).selectOption("headphones");
  await expect(button(page, "Stop")).toBeVisible();
  expect((await stored(page, "rigs"))[0].rig.speakers).toHaveLength(128);
});
