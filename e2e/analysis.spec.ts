import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "@playwright/test";
import { builtCommand, startServer } from "./support/browser.ts";

const HOSTILE = `</title></svg><img src=x onerror="alert(1)"> & 'mine'`;
const analyze = (...args) => execFileSync(process.execPath, [builtCommand, "analyze", ...args]).toString();

/** Lets the browser play four channels into nothing, and keeps a meter on each input of the engine. */
function meterEngineInputs() {
  Object.defineProperty(AudioDestinationNode.prototype, "maxChannelCount", { get: () => 4 });
  Object.defineProperty(AudioDestinationNode.prototype, "channelCount", { get: () => 4, set() {} });
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioWorkletNode) {
      const splitter = new ChannelSplitterNode(this.context, { numberOfOutputs: target.channelCount });
      connect.call(this, splitter);
      const meters = Array.from({ length: target.channelCount }, (_, channel) => {
        const meter = new AnalyserNode(this.context);
        splitter.connect(meter, channel);
        return meter;
      });
      globalThis.isSceneMetered = rest[1] === 1;
      globalThis.readInputs = () =>
        meters.map((meter) => {
          const samples = new Float32Array(meter.fftSize);
          meter.getFloatTimeDomainData(samples);
          return Math.max(...samples);
        });
    }
    return connect.call(this, target, ...rest);
  };
}

test("the app shows the command's figures, seats two listeners, and opens a rig file", async ({ page }) => {
  const server = await startServer();
  try {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    const card = (name) => page.getByRole("region", { name, exact: true });
    const select = (name) => page.getByRole("combobox", { name, exact: true });
    await page.addInitScript(meterEngineInputs);
    await page.goto(`${server.url}#analysis`);

    const { expected } = JSON.parse(analyze("desktop", "--json"));
    const [withDb, plainDb] = [expected.separationDb[0].toFixed(1), expected.plainSeparationDb[0].toFixed(1)];
    await expect(page.locator(".analysis-report h2").first()).toHaveText("What to expect");
    await expect(card("What to expect")).toContainText(`Expected${withDb} dB`);
    await expect(card("Who listened")).toContainText(/ideal.*Nobody hears/);
    const { bands } = JSON.parse(analyze("desktop", "--playback", "sphere", "--json"));
    await select("Who listens").selectOption("sphere");
    await expect(card("Ideal separation")).toContainText(
      `With filters${bands[0].separationDb.toFixed(1)} dB`,
    );
    await expect(page.locator("main").getByRole("img")).toHaveCount(6);

    await test.step("the Listen view shows the user's own forecast, whoever listens in the analysis", async () => {
      await page.getByRole("link", { name: "Listen", exact: true }).click();
      const summary = page.locator(".effect-summary");
      await expect(summary.getByRole("img")).toHaveAccessibleName(
        new RegExp(
          `Plain stereo: ${plainDb} dB. With earfield: ${withDb} dB.*: ${expected.steps[0].separationDb.toFixed(1)} dB`,
        ),
      );
      await expect(summary).toContainText(`Expect a ${expected.effect} effect.`);
      await expect(summary.locator(".effect-step")).toContainText(expected.steps[0].step);
      await page.getByRole("link", { name: "Details" }).click();
    });
    await select("Who listens").selectOption("design");

    // Only the newest of these may be shown.
    await select("Set-up").selectOption("quad");
    await select("Set-up").selectOption("two-listeners");
    await select("Head, listener 2").selectOption("sphere");
    await expect(card("Who listened")).toContainText("Listening head: the average head and rigid sphere");
    await expect(card("Sweet spot").getByRole("img")).toHaveCount(2);

    await page.getByRole("link", { name: "Listen", exact: true }).click();
    await expect(page.locator(".plan-sweet-spot path").first()).toHaveAttribute("d", /^M/);
    await page.getByRole("slider", { name: "Head on the plan, listener 2" }).press("ArrowUp");
    await expect(card("Head tracking, listener 2")).toContainText("Put the head back");
    await expect(page.locator(".follow-status").first()).toBeEmpty();

    const sounding = () => page.evaluate(() => globalThis.readInputs?.().map((peak) => peak > 1e-5));
    await expect(page.getByRole("radio", { name: "The same sound" })).toBeChecked();
    await page.getByRole("button", { name: "Play", exact: true }).click();
    // First the scene's four instruments, then the four ears.
    await expect.poll(sounding, { intervals: [100] }).toEqual([true, true, true, true]);
    expect(await page.evaluate(() => isSceneMetered)).toBe(true);
    await page.getByRole("radio", { name: "A sound each" }).check();
    await page.waitForFunction(() => !isSceneMetered);
    await expect.poll(sounding, { intervals: [100] }).toEqual([true, true, true, true]);
    await page.getByRole("button", { name: "Stop", exact: true }).click();
    await expect.poll(sounding).toEqual([false, false, false, false]);

    const openRig = (text) =>
      page.locator('input[accept=".json,.jsonc"]').setInputFiles({
        name: "room.json",
        mimeType: "text/plain",
        buffer: Buffer.from(`\ufeff${text}`, "utf16le"),
      });
    await openRig('{ "speekers": [] }');
    await expect(page.getByRole("alert")).toContainText(/room.json.*speakers/);
    await expect(select("Set-up")).toHaveValue("two-listeners");
    await openRig(
      '{ "speakers": [{ "azimuth": 30, "cabinet": {} }], "listeners": [{ "head": "a/me.sofa" }] }',
    );
    await expect(page.getByRole("alert")).toContainText(/me.sofa.*average head is used/);
    await expect(page.locator(".plan-cap")).toHaveCount(1);
    await expect(page.getByRole("note").filter({ hasText: "Too few speakers" })).toBeVisible();
    expect(faults).toEqual([]);
  } finally {
    await server.stop();
  }
});

test("the HTML report stands alone, in light and dark, and a rig's name stays text", async ({
  page,
}, info) => {
  const [rig, report] = ["rig.json", "report.html"].map((name) => info.outputPath(name));
  writeFileSync(rig, JSON.stringify({ name: HOSTILE, speakers: [{ azimuth: 20 }, { azimuth: -20 }] }));
  expect(analyze(rig, "--html", report)).toMatch(/Nobody hears.*Advice/s);

  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(report).href);
  await expect(page.locator("h1")).toHaveText(`Analysis of ${HOSTILE}`);
  await expect(page.locator("img, script")).toHaveCount(0);
  await expect(page.getByRole("img")).toHaveCount(6);
  await expect(page.locator("h2").last()).toHaveText("Advice");
  expect(requests).toHaveLength(1);

  const redOfInk = () =>
    page
      .locator("svg text")
      .first()
      .evaluate((text) => Number(getComputedStyle(text).color.match(/\d+/)[0]));
  expect(await redOfInk()).toBeLessThan(80);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await redOfInk()).toBeGreaterThan(180);
  await page.setViewportSize({ width: 340, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
});
