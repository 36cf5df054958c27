import { chromium, expect, test } from "@playwright/test";
import { Designer } from "../dist/design/designer.js";
import { loadRig } from "../dist/load/load-rig.js";
import { Renderer } from "../dist/runtime/renderer.js";
import { seededNoise } from "../test-support/random.ts";
import { openLibraryPage, startServer } from "./support/browser.ts";
import { expectMatch, FIRST_VOLUME, playFile } from "./support/file-playback.ts";
import { elapse, fallsSilent, listen, readTap, tapFrame, tapOutput } from "./support/graph-tap.ts";
import { button } from "./support/page-actions.ts";
import { hasPulseAudio, startPulse } from "./support/pulse.ts";
import { settleWorkers } from "./support/settle.ts";
import { peak, toDb, total } from "./support/signal.ts";
import { chooseSound, RATE, render, save } from "./support/sound-files.ts";

const noise = (frames) => [1, 2].map((seed) => seededNoise(frames, seed, 0.1));

const cleanUps = [];
test.afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function started(starting) {
  const running = await starting;
  cleanUps.push(running.stop);
  return running;
}

test("a source plays as in Node, moves, and stays in the room as the head turns", async ({ page }) => {
  const STAGE = 8192;
  const [sound] = noise(3 * STAGE);
  const designer = new Designer(await loadRig("rise-5", { sampleRate: RATE }));
  await openLibraryPage(page);
  await page.exposeFunction("settle", () => settleWorkers(page));
  const heard = await page.evaluate(
    async ({ sound, STAGE }) => {
      const context = new OfflineAudioContext(10, sound.length, 48_000);
      const engine = await earfield.createEngine(context, "rise-5", {
        sources: [{ azimuth: 0 }, { azimuth: 180 }, { azimuth: 90 }],
      });
      const buffer = context.createBuffer(1, sound.length, 48_000);
      buffer.copyToChannel(sound, 0);
      const player = new AudioBufferSourceNode(context, { buffer });
      player.connect(engine.sources[2]);
      engine.connect(context.destination);
      player.start();
      const changes = [
        () => engine.sources[2].moveTo({ position: [0, -1, 0] }),
        () => engine.setPose({ yaw: -90 }),
      ];
      // Filters come one set at a time, so the rendering pauses again for the set that ends a glide.
      for (const [at, change] of changes.entries()) {
        for (const step of [0, 1, 2]) {
          context.suspend(((at + 1) * STAGE + 1024 * step) / 48_000).then(async () => {
            if (step === 0) change();
            await settle();
            await context.resume();
          });
        }
      }
      const rendered = await context.startRendering();
      return Array.from({ length: 10 }, (_, channel) => rendered.getChannelData(channel));
    },
    { sound, STAGE },
  );

  // Turned to face the source on the right, the wearer must hear one straight ahead.
  const stages = [
    [0, 1, 0],
    [0, -1, 0],
    [1, 0, 0],
  ].map((position, stage) => {
    const expected = heard.map(() => new Float32Array(sound.length));
    new Renderer(designer, [], { channels: [{ position }] }).process([sound], expected);
    const end = (samples) =>
      Float32Array.from(samples).subarray((stage + 1) * STAGE - 3072, (stage + 1) * STAGE);
    const [actual, wanted] = [heard.map(end), expected.map(end)];
    const error = actual.map((samples, channel) => samples.map((sample, at) => sample - wanted[channel][at]));
    expect(toDb(total(error) / total(wanted))).toBeLessThan(-80);
    return toDb(total(actual.slice(0, 5)) / total(actual.slice(5)));
  });
  expect(stages[0]).toBeGreaterThan(6);
  expect(stages[1]).toBeLessThan(-6);
  expect(stages[2]).toBeCloseTo(0, 1);
});

test("rise-5 plays from the page into PulseAudio as `render` gives it, and its source can be dragged", async () => {
  test.skip(!hasPulseAudio, "needs pulseaudio and pulseaudio-utils");
  const [server, pulse] = await Promise.all([started(startServer()), started(startPulse({ channels: 12 }))]);
  const browser = await chromium.launch(pulse.launchOptions());
  cleanUps.push(() => browser.close());
  const page = await browser.newPage({ reducedMotion: "reduce", viewport: { width: 1280, height: 1000 } });
  await tapOutput(page);
  await page.goto(server.url);
  await page.getByRole("combobox", { name: "Set-up" }).selectOption("rise-5");

  const { played, output } = await playFile(page, pulse, "burst.wav", noise(RATE / 4));
  expect(expectMatch(output.slice(0, 10), await render("rise-5", played)).gain).toBeCloseTo(FIRST_VOLUME, 3);
  expect(peak(output.slice(10))).toBe(0);

  const leftOverRightDb = (channels) => toDb(total(channels.slice(0, 5)) / total(channels.slice(5)));
  const heardLeftOverRightDb = async () => {
    await settleWorkers(page);
    await elapse(page, 0.2);
    return leftOverRightDb((await listen(page, 0.3)).output);
  };
  const shownLeftOverRightDb = async () => {
    const levels = await page
      .locator(".cup-driver")
      .evaluateAll((all) => all.map((one) => Number(one.dataset.levelDb)));
    return Math.max(...levels.slice(0, 5)) - Math.max(...levels.slice(5));
  };
  await chooseSound(page, "noise.wav", noise(4 * RATE).slice(1));
  await button(page, "Play").click();
  await page.getByRole("radio", { name: "One source" }).check();
  await expect.poll(shownLeftOverRightDb).toBeGreaterThan(6);
  expect(await heardLeftOverRightDb()).toBeGreaterThan(6);
  const head = await page.locator(".plan-skull").boundingBox();
  await page.getByRole("slider", { name: /^Source/ }).hover();
  await page.mouse.down();
  await page.mouse.move(head.x + 100, head.y + head.height / 2, { steps: 3 });
  await page.mouse.up();
  await expect.poll(shownLeftOverRightDb).toBeLessThan(-6);
  expect(await heardLeftOverRightDb()).toBeLessThan(-6);
  // Turned to the back, the wearer has the same source on their left.
  await page.getByRole("slider", { name: /^Head/ }).focus();
  for (let step = 0; step < 36; step++) await page.keyboard.press("Shift+ArrowLeft");
  await expect.poll(shownLeftOverRightDb).toBeGreaterThan(6);
  expect(await heardLeftOverRightDb()).toBeGreaterThan(6);
  await page.getByRole("radio", { name: "Plain stereo" }).check();
  await elapse(page, 0.3);
  expect(Math.abs(await heardLeftOverRightDb())).toBeLessThan(0.1);

  await button(page, "Stop").click();
  await page.getByRole("radio", { name: "Effect on" }).check();
  await page.getByRole("slider", { name: /^Head/ }).press("Home");
  // The source is on the right, and the check must pass it by.
  await Promise.all([settleWorkers(page), fallsSilent(page, 0.05)]);
  const from = await tapFrame(page);
  await button(page, "Left ear").click();
  await expect(button(page, "Left ear")).toHaveAttribute("aria-pressed", "false");
  await fallsSilent(page, 0.01);
  expect(leftOverRightDb((await readTap(page, from)).output)).toBeGreaterThan(1);

  await page.getByRole("link", { name: "Outputs" }).click();
  await page.getByRole("textbox", { name: "Channel of driver 7" }).fill("12");
  await button(page, "Test driver 7").click();
  const recorder = await pulse.record();
  await recorder.heard(0.2, 11);
  const sounding = (await recorder.finish()).flatMap((samples, at) =>
    peak([samples]) > 1e-6 ? [at + 1] : [],
  );
  expect(sounding).toEqual([12]);
});

test("a new cup shows its progress, and cancelling it changes nothing", async ({ page }) => {
  await page.goto((await started(startServer())).url);
  const open = (headphones) =>
    page.locator("input[accept^='.json']").setInputFiles(save("cup.json", JSON.stringify({ headphones })));
  await open({ drivers: 17, cupRadius: 0.07 });
  await expect(page.getByRole("progressbar")).toBeVisible();
  await button(page, "Cancel").click();
  await expect(page.getByRole("progressbar")).toBeHidden();
  await expect.poll(() => page.workers()).toEqual([]);
  await expect(page.getByRole("alert")).toHaveCount(0);

  await open({ drivers: 45, driverRadius: 0.02 });
  await expect(page.getByRole("alert")).toContainText(/overlap.*Spread them out/);
  await expect(page.getByRole("combobox", { name: "Set-up" })).toHaveValue("desktop");
});
