// What the app costs, in all of Chromium's processes, with no graphics processor. It plays into a private PulseAudio,
// with the browser's own audio buffer. EARFIELD_APP=more measures other views, a tracker and the remote control.
import { createSocket } from "node:dgram";
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type Page } from "@playwright/test";
import { unfold } from "../e2e/support/app.ts";
import { launchOptions, startServer } from "../e2e/support/browser.ts";
import { button, openView } from "../e2e/support/page-actions.ts";
import { hasPulseAudio, type PulseServer, startPulse } from "../e2e/support/pulse.ts";
import { writeWav } from "../src/io/wav.ts";
import { seededNoise } from "../test-support/random.ts";
import { openTrackPacket } from "../test-support/tracker-messages.ts";
import { NO_GPU_ARGS } from "./camera/clip-player.ts";
import { watchProcessor } from "./processor-time.ts";
import { COMMAND, scratchFolder } from "./scratch.ts";

const WINDOW = { width: 1280, height: 800 };
/** Left out after each change: compiling, the first designs, fades and the sound's tail. */
const SETTLE_SECONDS = 4;
const MEASURE_SECONDS = process.env.EARFIELD_APP === "more" ? 5 : 8;
const POSES_PER_SECOND = 50;
const FILE_SECONDS = 60;

if (!hasPulseAudio) {
  console.log("Skipped: it needs PulseAudio.");
  process.exit();
}

const folder = scratchFolder();
const [cdPath, floatPath] = ["cd.wav", "float.wav"].map((name) => join(folder, name));
const noise = (sampleRate: number): Float32Array[] =>
  [1, 2].map((seed) => seededNoise(FILE_SECONDS * sampleRate, seed, 0.2));

/** As on a CD: 16-bit stereo at 44.1 kHz. */
function cdWav([left, right]: Float32Array[]): Buffer {
  const samples = Int16Array.from(
    { length: 2 * left.length },
    (_, at) => 32_767 * (at % 2 ? right : left)[at >> 1],
  );
  const header = Buffer.from("RIFF....WAVEfmt ....................data....");
  header.writeUInt32LE(header.length - 8 + samples.byteLength, 4);
  // Its length; PCM; 2 channels; 44,100 Hz; 176,400 bytes a second; 4 bytes a frame; 16 bits.
  header.write("10000000 0100 0200 44ac0000 10b10200 0400 1000".replaceAll(" ", ""), 16, "hex");
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, Buffer.from(samples.buffer)]);
}

writeFileSync(cdPath, cdWav(noise(44_100)));
writeFileSync(floatPath, writeWav({ sampleRate: 48_000, channels: noise(48_000) }));

async function peakAtDevice(pulse: PulseServer): Promise<number> {
  const [left] = await (await pulse.record()).finish(0.5);
  return left.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
}

type Measure = (name: string, expected: { sounds: boolean; targetPercent?: number }) => Promise<void>;

function measureIn(browser: Browser, pulse: PulseServer): Measure {
  return async (name, { sounds, targetPercent }) => {
    await sleep(1000 * SETTLE_SECONDS);
    const read = await watchProcessor(browser);
    await sleep(1000 * MEASURE_SECONDS);
    const { percent, parts } = await read();
    // Afterwards, since a recorder changes the sound server's latency.
    if ((await peakAtDevice(pulse)) > 0 !== sounds)
      throw new Error(`${name}: the device should have been ${sounds ? "sounding" : "silent"}.`);
    const verdict = targetPercent ? `${percent <= targetPercent ? "meets" : "MISSES"} ${targetPercent}%` : "";
    console.log(`${name.padEnd(34)}${percent.toFixed(1).padStart(5)}%  ${verdict.padEnd(12)}${parts}`);
  };
}

async function openApp(page: Page, url: string): Promise<void> {
  await page.goto(url);
  await page.locator('.plan-sweet-spot[data-stale="false"] path').first().waitFor({ state: "attached" });
}

async function playFile(page: Page, path: string): Promise<void> {
  await page.getByRole("radio", { name: "File", exact: true }).check();
  await page.locator("input[accept^=audio]").setInputFiles(path);
  await page.getByText(basename(path)).first().waitFor();
  if (await button(page, "Play").isVisible()) await button(page, "Play").click();
  await page.evaluate("scrollTo(0, 0)");
}

async function press(page: Page, name: string): Promise<void> {
  await button(page, name).click();
  // What is scrolled out of sight is not drawn, which would flatter the app.
  await page.evaluate("scrollTo(0, 0)");
}

/** Sends a swaying head as OpenTrack does, until the function that it returns is called. */
function sway(udpPort: number): () => void {
  const socket = createSocket("udp4");
  const timer = setInterval(() => {
    const swing = Math.sin(performance.now() / 500);
    socket.send(openTrackPacket(3 * swing, 0, 0, 15 * swing, 0, 0), udpPort, "127.0.0.1");
  }, 1000 / POSES_PER_SECOND);
  return () => {
    clearInterval(timer);
    socket.close();
  };
}

/** The least that any page pays to process a file: an element, a worklet that only copies, and the device. */
async function playBare(page: Page, url: string): Promise<void> {
  const bareUrl = new URL("bare", url).href;
  await page.route(bareUrl, (route) =>
    route.fulfill({ contentType: "text/html", body: "<input type=file>" }),
  );
  await page.goto(bareUrl);
  await page.unrouteAll();
  await page.locator("input").setInputFiles(cdPath);
  await page.evaluate(`(async () => {
    const context = new AudioContext();
    const code = \`registerProcessor("copy", class extends AudioWorkletProcessor {
      process([input], [output]) { input.forEach((samples, at) => output[at].set(samples)); return true; }
    })\`;
    await context.audioWorklet.addModule(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
    const element = new Audio(URL.createObjectURL(document.querySelector("input").files[0]));
    const copy = new AudioWorkletNode(context, "copy");
    context.createMediaElementSource(element).connect(copy).connect(context.destination);
    await element.play();
  })()`);
}

async function measureListening(page: Page, measure: Measure, url: string): Promise<void> {
  await measure("A blank page", { sounds: false });
  await openApp(page, url);
  await measure("Before the first Play", { sounds: false, targetPercent: 1 });
  await press(page, "Play");
  await measure("Playing the demo", { sounds: true, targetPercent: 25 });
  await playFile(page, cdPath);
  await measure("A 16-bit file at 44.1 kHz", { sounds: true, targetPercent: 10 });
  await playFile(page, floatPath);
  await measure("A 32-bit file at 48 kHz", { sounds: true, targetPercent: 10 });
  await press(page, "Stop");
  await measure("Stopped", { sounds: false, targetPercent: 1 });
  await playBare(page, url);
  await measure("A bare page, with the 16-bit file", { sounds: true });
}

async function measureViews(page: Page, measure: Measure, url: string, udpPort: number): Promise<void> {
  await openApp(page, url);
  await playFile(page, cdPath);
  for (const view of ["analysis", "outputs"]) {
    await openView(page, view);
    await measure(`A file, in the view “${view}”`, { sounds: true });
  }
  await openView(page, "listen");
  await unfold(page, "Tracker");
  await page.getByRole("combobox", { name: "Tracker" }).selectOption("network");
  await press(page, "Follow my head");
  const stopSwaying = sway(udpPort);
  try {
    await measure("A file, with a network tracker", { sounds: true });
    await press(page, "Stop");
    await measure("Stopped, with a network tracker", { sounds: false });
  } finally {
    stopSwaying();
  }
  await page.goto("about:blank");
}

async function measureRemote(page: Page, measure: Measure, pulse: PulseServer): Promise<void> {
  Object.assign(process.env, pulse.env, { XDG_STATE_HOME: folder });
  const flags = ["--loop", "--no-udp", "--port", "0", "--player", "pulse"];
  const engine = await startServer([COMMAND, "play", "desktop", cdPath, ...flags]);
  try {
    await openApp(page, engine.url);
    await measure("The remote control, playing", { sounds: true });
    await press(page, "Stop");
    await measure("The remote control, stopped", { sounds: false });
  } finally {
    await engine.stop();
  }
}

const [server, pulse] = await Promise.all([startServer(), startPulse()]);
try {
  const options = { env: pulse.env, ignoreDefaultArgs: ["--mute-audio"], args: NO_GPU_ARGS };
  const browser = await chromium.launch(launchOptions(options));
  try {
    const page = await browser.newPage({ viewport: WINDOW });
    const measure = measureIn(browser, pulse);
    console.log(`Chromium ${browser.version()}, % of a core over ${MEASURE_SECONDS} s, and by process`);
    if (process.env.EARFIELD_APP === "more") {
      await measureViews(page, measure, server.url, server.udpPort);
      await measureRemote(page, measure, pulse);
    } else await measureListening(page, measure, server.url);
  } finally {
    await browser.close();
  }
} finally {
  await Promise.all([server.stop(), pulse.stop()]);
}
