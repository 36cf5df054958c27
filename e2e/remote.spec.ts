import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { unfold } from "./support/app.ts";
import { builtCommand, projectRoot, type RunningServer, startServer } from "./support/browser.ts";
import { button, openView, setUp, stored } from "./support/page-actions.ts";
import { toneAmplitude } from "./support/signal.ts";
import { hasServer, OFTEN, SoundDesktop } from "./support/sound-desktop.ts";
import { chooseSound, RATE, render, saveSound } from "./support/sound-files.ts";
import { SystemPlay } from "./support/system-play.ts";

const [COMMANDS_HZ, APPS_HZ] = [1000, 1500];
const FRAME_BYTES = 8;
const LOOK_FRAMES = RATE / 10;

/** Whole periods, so that it loops. */
const leftTone = (hertz) => [
  Float32Array.from({ length: RATE / 2 }, (_, at) => 0.05 * Math.sin((2 * Math.PI * hertz * at) / RATE)),
  new Float32Array(RATE / 2),
];

async function renderedAmplitudes(rig, hertz) {
  const channels = await render(rig, leftTone(hertz));
  return channels.map((samples) =>
    toneAmplitude(samples.subarray(3 * LOOK_FRAMES, 4 * LOOK_FRAMES), hertz, RATE),
  );
}

let server: RunningServer | undefined;
test.afterEach(() => server?.stop());

test("the app controls play, and the sound goes on when its tab is closed", async ({ page, context }) => {
  const recording = test.info().outputPath("played.f32");
  const player = `"${process.execPath}" "${join(projectRoot, "e2e/support/paced-player.js")}" "${recording}" {rate}`;
  const sound = saveSound("command.wav", leftTone(COMMANDS_HZ));
  const home = test.info().outputPath("home");
  const start = (...flags) => {
    const { env } = process;
    process.env = { ...env, XDG_STATE_HOME: home };
    const starting = startServer([
      builtCommand,
      "play",
      "desktop",
      sound,
      "--loop",
      "--no-udp",
      "--player",
      player,
      ...flags,
    ]);
    process.env = env;
    return starting;
  };
  const playedBytes = () => (existsSync(recording) ? statSync(recording).size : 0);
  /** A tone's amplitude on each output, in the last tenth of a second that the player took. */
  const heard = (hertz) => {
    if (playedBytes() < LOOK_FRAMES * FRAME_BYTES) return [0, 0];
    const bytes = readFileSync(recording);
    const first = bytes.length - (bytes.length % FRAME_BYTES) - LOOK_FRAMES * FRAME_BYTES;
    return [0, 4].map((offset) => {
      const samples = Float32Array.from({ length: LOOK_FRAMES }, (_, at) =>
        bytes.readFloatLE(first + at * FRAME_BYTES + offset),
      );
      return toneAmplitude(samples, hertz, RATE);
    });
  };
  const strayFrom = (wanted, hertz, gain = 1) =>
    expect.poll(
      () =>
        Math.hypot(...heard(hertz).map((amplitude, at) => amplitude / gain - wanted[at])) /
        Math.hypot(...wanted),
      { intervals: [100] },
    );
  const ofDesktop = await renderedAmplitudes("desktop", COMMANDS_HZ);
  const ofLaptop = await renderedAmplitudes("laptop", COMMANDS_HZ);
  const ofAppsFile = await renderedAmplitudes("laptop", APPS_HZ);
  server = await start("--port", "0");
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error()));
  const volume = (tab) => tab.getByRole("slider", { name: "Volume" });

  await test.step("the page shows the engine's settings, and not its own", async () => {
    await page.addInitScript(() => {
      localStorage["earfield.rig"] ??= JSON.stringify({ version: 1, value: "headphones" });
      localStorage["earfield.volume"] ??= JSON.stringify({ version: 1, value: 10 });
    });
    await page.goto(server.url);
    await expect(setUp(page)).toHaveValue("desktop");
    await expect(volume(page)).toHaveValue("100");
    await expect(button(page, "Stop")).toBeVisible();
    await strayFrom(ofDesktop, COMMANDS_HZ).toBeLessThan(0.01);
  });

  await test.step("rig, level and bypass", async () => {
    await setUp(page).selectOption("laptop");
    await strayFrom(ofLaptop, COMMANDS_HZ).toBeLessThan(0.01);
    await volume(page).fill("50");
    await strayFrom(ofLaptop, COMMANDS_HZ, 0.25).toBeLessThan(0.01);
    await page.getByRole("radio", { name: "Plain stereo" }).check();
    await expect.poll(() => heard(COMMANDS_HZ)[1] / heard(COMMANDS_HZ)[0]).toBeLessThan(0.001);
    expect([await stored(page, "rig"), await stored(page, "volume")]).toEqual(["headphones", 10]);
  });

  await test.step("a second tab keeps in step, and has the meters", async () => {
    const other = await context.newPage();
    await other.goto(server.url);
    await expect(setUp(other)).toHaveValue("laptop");
    await expect(volume(other)).toHaveValue("50");
    await openView(other, "outputs");
    const levelDb = Math.round(20 * Math.log10(heard(COMMANDS_HZ)[0]));
    const meter = (driver) => other.getByLabel(`Level of driver ${driver}`).evaluate(({ value }) => value);
    await expect.poll(async () => Math.abs((await meter(1)) - levelDb)).toBeLessThanOrEqual(1);
    await expect.poll(() => meter(2)).toBe(-72);
    await other.getByRole("radio", { name: "Effect on" }).check();
    await expect(page.getByRole("radio", { name: "Effect on" })).toBeChecked();
    await other.close();
  });

  await test.step("a file from the app, and a pose", async () => {
    await unfold(page, "Sound");
    await chooseSound(page, "app.wav", leftTone(APPS_HZ));
    await button(page, "Play").click();
    await strayFrom(ofAppsFile, APPS_HZ, 0.25).toBeLessThan(0.01);
    await button(page, "Pause").click();
    await expect.poll(() => heard(APPS_HZ)).toEqual([0, 0]);
    await button(page, "Play").click();
    await expect.poll(() => heard(APPS_HZ)[0]).toBeGreaterThan(0);
    await button(page, "Loop").click();
    await expect(button(page, "Play")).toBeVisible();
    await button(page, "Loop").click();
    await button(page, "Play").click();
    await strayFrom(ofAppsFile, APPS_HZ, 0.25).toBeLessThan(0.01);
    const head = page.locator(".plan-head");
    for (let step = 0; step < 6; step++) await head.press("Shift+ArrowLeft");
    await expect.poll(async () => Number(await head.getAttribute("data-yaw"))).toBeGreaterThan(20);
    await strayFrom(ofAppsFile, APPS_HZ, 0.25).toBeGreaterThan(0.05);
  });

  await test.step("with the tab closed, the file plays on and the head goes back to its seat", async () => {
    await page.close();
    const atClosing = playedBytes();
    await expect.poll(playedBytes).toBeGreaterThan(atClosing + RATE * FRAME_BYTES);
    await strayFrom(ofAppsFile, APPS_HZ, 0.25).toBeLessThan(0.01);
  });

  await test.step("a page says that the engine has gone, and finds it again with the kept rig", async () => {
    const later = await context.newPage();
    await later.goto(server.url);
    const bar = later.getByRole("region", { name: "The engine" });
    await expect(later.getByText("app.wav")).toBeVisible();
    await server.stop();
    await expect(bar).toContainText("The engine cannot be reached.");
    server = await start("--port", new URL(server.url).port, "--resume");
    await expect(bar).toContainText("Its rig was set from this app");
    await strayFrom(ofLaptop, COMMANDS_HZ, 0.25).toBeLessThan(0.01);
  });
  expect(faults).toEqual([]);
});

test("with --system, the app starts it at login, and a test borrows the device until its tab closes", async ({
  page,
}) => {
  test.skip(!hasServer("PulseAudio"), "needs pulseaudio and pulseaudio-utils");
  const desktop = await SoundDesktop.start("PulseAudio");
  const play = new SystemPlay(desktop.env, "desktop");
  const defaultIs = (name) => expect.poll(() => desktop.pactl("get-default-sink"), OFTEN).toBe(name);
  try {
    await play.started();
    await page.goto(`${/http:\S+/.exec(play.printed)[0]}#tune`);
    await button(page, "Start at login").click();
    await play.says(/at each login, through .*\.\n/);
    const [, entry] = /at each login, through (.*)\.\n/.exec(play.printed);
    expect(readFileSync(entry, "utf8")).toContain('"play" "--resume" "desktop" "--system"');
    await button(page, "Stop starting at login").click();
    await expect.poll(() => existsSync(entry)).toBe(false);

    await page
      .getByRole("main")
      .getByRole("button", { name: /^Start/ })
      .click();
    await defaultIs("speakers");
    await expect.poll(() => desktop.routes(), OFTEN).not.toHaveProperty("earfield");
    await page.close();
    await defaultIs("earfield_system");
    await expect.poll(() => desktop.routes(), OFTEN).toHaveProperty("earfield", "speakers");
  } finally {
    await play.end("SIGTERM");
    await desktop.stop();
  }
});
