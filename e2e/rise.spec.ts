import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { chromium, expect, test } from "@playwright/test";
import { Designer } from "../dist/design/designer.js";
import { Renderer } from "../dist/engine/renderer.js";
import { loadRig } from "../dist/io/load-rig.js";
import { readWav, writeWav } from "../src/io/wav.ts";
import { seededNoise } from "../test-support/random.ts";
import { builtCommand, openLibraryPage, startServer } from "./support/browser.ts";
import { hasJack, interleave, startJack } from "./support/jack.ts";
import { hasPulseAudio, startPulse } from "./support/pulse.ts";
import { energy, match, peak, toDb } from "./support/signal.ts";

const RATE = 48_000;
const run = promisify(execFile);
const noise = (frames) => [1, 2].map((seed) => seededNoise(frames, seed, 0.1));
const total = (channels) => channels.reduce((sum, samples) => sum + energy(samples), 0);
const button = (page, name) => page.getByRole("button", { name, exact: true });
/** An underrun spoils a take, so a take may be repeated. What it must meet stays the same. */
const withRetakes = (take) => expect(take).toPass({ intervals: [0], timeout: 60_000 });

const cleanUps = [];
test.afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function started(starting) {
  const running = await starting;
  cleanUps.push(running.stop);
  return running;
}

function save(name, contents) {
  writeFileSync(test.info().outputPath(name), contents);
  return test.info().outputPath(name);
}

async function render(rig, channels) {
  const output = test.info().outputPath("out.wav");
  await run(process.execPath, [
    builtCommand,
    "render",
    rig,
    save("in.wav", writeWav({ sampleRate: RATE, channels })),
    output,
  ]);
  return (await readWav(readFileSync(output), output)).channels;
}

async function chooseSound(page, name, channels) {
  await page.getByRole("radio", { name: "File", exact: true }).check();
  await page
    .locator("input[accept^=audio]")
    .setInputFiles(save(name, writeWav({ sampleRate: RATE, channels })));
  await expect(page.getByText(name)).toBeVisible();
}

test("a source plays as in Node, moves, and stays in the room as the head turns", async ({ page }) => {
  const STAGE = 8192;
  const [sound] = noise(3 * STAGE);
  const designer = new Designer(await loadRig("rise-5", { sampleRate: RATE }));
  await openLibraryPage(page);
  // A worker's timer cannot fire while it designs, so two in turn outlast the glide and its last design.
  const pause = () => page.workers()[0].evaluate(() => new Promise((resolve) => setTimeout(resolve, 200)));
  await page.exposeFunction("settle", () => pause().then(pause));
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
  await page.goto(server.url);
  await page.getByRole("combobox", { name: "Set-up" }).selectOption("rise-5");

  const burst = noise(RATE / 4);
  const expected = await render("rise-5", burst);
  const padded = burst.map((samples) => new Float32Array(3 * RATE).map((_, at) => samples[at - RATE] ?? 0));
  await chooseSound(page, "burst.wav", padded);
  await withRetakes(async () => {
    const recorder = await pulse.record();
    await button(page, "Play").click();
    await expect(button(page, "Stop")).toBeVisible();
    const recording = await recorder.finish(2);
    await button(page, "Stop").click();
    const { residualDb, gain } = match(recording.slice(0, 10), expected);
    expect(residualDb).toBeLessThan(-80);
    expect(gain).toBeCloseTo(0.25, 3);
    expect(peak(recording.slice(10))).toBe(0);
    console.log(`    residual ${residualDb.toFixed(1)} dB`);
  });

  const leftOverRightDb = async () => {
    const recording = await (await pulse.record()).finish(0.2);
    return toDb(total(recording.slice(0, 5)) / total(recording.slice(5)));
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
  await expect.poll(leftOverRightDb).toBeGreaterThan(6);
  const head = await page.locator(".plan-skull").boundingBox();
  await page.getByRole("slider", { name: /^Source/ }).hover();
  await page.mouse.down();
  await page.mouse.move(head.x + 100, head.y + head.height / 2, { steps: 3 });
  await page.mouse.up();
  await expect.poll(leftOverRightDb).toBeLessThan(-6);
  await expect.poll(shownLeftOverRightDb).toBeLessThan(-6);
  // Turned to the back, the wearer has the same source on their left.
  await page.getByRole("slider", { name: /^Head/ }).focus();
  for (let step = 0; step < 36; step++) await page.keyboard.press("Shift+ArrowLeft");
  await expect.poll(leftOverRightDb).toBeGreaterThan(6);
  await page.getByRole("radio", { name: "Plain stereo" }).check();
  await expect.poll(async () => Math.abs(await leftOverRightDb())).toBeLessThan(0.1);

  await button(page, "Stop").click();
  await page.getByRole("radio", { name: "Effect on" }).check();
  await page.getByRole("slider", { name: /^Head/ }).press("Home");
  // The source is on the right, and the check must pass it by.
  await withRetakes(async () => {
    const recorder = await pulse.record();
    await button(page, "Left ear").click();
    const recording = await recorder.finish(0.8);
    expect(toDb(total(recording.slice(0, 5)) / total(recording.slice(5)))).toBeGreaterThan(1);
  });

  await page.getByRole("link", { name: "Outputs" }).click();
  await page.getByRole("textbox", { name: "Channel of driver 7" }).fill("12");
  await button(page, "Test driver 7").click();
  const sounding = async () =>
    (await (await pulse.record()).finish(0.5)).flatMap((samples, at) =>
      peak([samples]) > 1e-6 ? [at + 1] : [],
    );
  await expect.poll(sounding).toEqual([12]);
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

test("rise-45 reaches JACK through `stream` as `render` gives it", async () => {
  test.skip(!hasJack, "needs jackd2 and jack-stdio");
  const sound = noise(RATE / 8);
  // The player needs a moment to start, and drops its last period.
  const silence = Buffer.alloc(8 * 3 * 8192);
  const input = save("in.f32", Buffer.concat([silence, interleave(sound), silence]));
  const [expected, jack] = await Promise.all([
    render("rise-45", sound),
    started(startJack({ channels: 90 })),
  ]);
  expect(expected).toHaveLength(90);
  const line = '"$1" "$2" stream rise-45 --no-udp < "$3" | { shift 3; jack-stdin "$@"; }';
  await withRetakes(async () => {
    const recorder = await jack.record();
    await run("bash", ["-c", line, "bash", process.execPath, builtCommand, input, ...jack.playerArgs], {
      env: jack.env,
    });
    const recording = await recorder.finish(0.3);
    const loudest = (samples) => samples.indexOf(samples.reduce((most, sample) => Math.max(most, sample)));
    const start = loudest(recording[0]) - loudest(expected[0]);
    const error = expected.map((samples, channel) =>
      samples.map((sample, at) => sample - recording[channel][start + at]),
    );
    expect(peak(error)).toBe(0);
  });
});
