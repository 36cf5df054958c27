// The tracked 15-driver array in Chromium, through `earfield serve --player jack` into JACK's dummy driver.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "@playwright/test";
import { builtCommand, launchOptions, openLibraryPage } from "../e2e/support/browser.ts";
import { startJack } from "../e2e/support/jack.ts";
import {
  FOLLOW_SWAY,
  readEachMinute,
  rendererMegabytes,
  residentMegabytes,
  SOAK_MINUTES,
  wholeNumbers,
} from "./soak.ts";

const PERIOD_FRAMES = 1024;

const play = (url: string): string => `(async () => {
  const context = new AudioContext({ sampleRate: 48000 });
  const source = new OscillatorNode(context, { type: "sawtooth" });
  source.start();
  await context.resume();
  const engine = await earfield.createEngine(context, "circular-array", { volume: 0.1 });
  source.connect(engine.input);
  ${FOLLOW_SWAY}
  globalThis.link = await earfield.connectPlayer(engine, { url: ${JSON.stringify(url)} });
})()`;

const jack = await startJack({ channels: 15, periodFrames: PERIOD_FRAMES });
const flags = ["--port", "0", "--no-udp", "--player", "jack", "--allow-origin", "http://localhost"];
const server = spawn(process.execPath, [builtCommand, "serve", ...flags], {
  env: jack.env,
  stdio: ["ignore", "pipe", "ignore"],
});
const greeting = once(server.stdout, "data");
const browser = await chromium.launch(
  launchOptions({ args: ["--autoplay-policy=no-user-gesture-required"] }),
);
try {
  const url = /http:\S+/.exec(String(await greeting))?.[0] ?? "";
  const page = await browser.newPage();
  await openLibraryPage(page);
  await page.context().grantPermissions(["local-network-access"]);
  await page.evaluate(play(url));
  const totals: number[] = [];
  const [delay, serverMemory, browserMemory] = await readEachMinute(async () => {
    const link = await page.evaluate<{
      state: string;
      message: string;
      delaySeconds: number;
      underruns: number;
    }>("({ ...link })");
    if (link.state === "failed") throw new Error(link.message);
    totals.push(link.underruns);
    return [1000 * link.delaySeconds, residentMegabytes(server.pid ?? 0), await rendererMegabytes(browser)];
  });
  const perMinute = totals.length / delay.length;
  const underruns = delay.map(
    (_, minute) => totals[(minute + 1) * perMinute - 1] - (totals[minute * perMinute - 1] ?? 0),
  );
  const poses = await page.evaluate<number>("poses");
  console.log(
    `${SOAK_MINUTES} minutes, ${(poses / SOAK_MINUTES / 60).toFixed(0)} poses a second, JACK period ${PERIOD_FRAMES}`,
  );
  console.log(`Underruns in each minute: ${wholeNumbers(underruns)}`);
  console.log(`Delay, ms: ${wholeNumbers(delay)}`);
  console.log(`Server, MB: ${wholeNumbers(serverMemory)}`);
  console.log(`Browser, MB: ${wholeNumbers(browserMemory)}`);
} finally {
  await browser.close();
  server.kill();
  await jack.stop();
}
