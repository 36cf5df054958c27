// The loudness of what the app gives the sound server on a first visit, in Chromium, by ffmpeg's ebur128.
import { spawnSync } from "node:child_process";
import { chromium, type Locator } from "@playwright/test";
import { startServer } from "../e2e/support/browser.ts";
import { startPulse } from "../e2e/support/pulse.ts";
import { writeWav } from "../src/io/wav.ts";
import { parseRig } from "../src/rig/parse-rig.ts";

const PIECE_SECONDS = 26.4;
const RIGS = {
  ...Object.fromEntries(
    ["desktop", "laptop", "stereo", "dipole", "headphones"].map((name) => [name, parseRig(name)]),
  ),
  "desktop, auditioned": { ...parseRig("desktop"), audition: { head: "average" } },
};

/** The integrated loudness and the true peak. */
function measure(channels: Float32Array[]): string[] {
  const input = writeWav({ sampleRate: 48_000, channels });
  const args = ["-nostats", "-i", "-", "-af", "ebur128=peak=true", "-f", "null", "-"];
  const summary = String(spawnSync("ffmpeg", args, { input }).stderr).split("Summary:")[1];
  return [/I:\s+(\S+)/, /Peak:\s+(\S+)/].map((pattern) => summary.match(pattern)?.[1] ?? "?");
}

const [server, pulse] = await Promise.all([startServer(), startPulse()]);
const browser = await chromium.launch(pulse.launchOptions());
try {
  console.log("| Rig | Demo, LUFS | Its true peak, dBFS | Ear check, LUFS |");
  for (const [name, rig] of Object.entries(RIGS)) {
    const page = await browser.newPage({ reducedMotion: "reduce" });
    const button = (name: string): Locator => page.getByRole("button", { name, exact: true });
    await page.addInitScript(
      (value) => localStorage.setItem("earfield.rig", JSON.stringify({ version: 1, value })),
      rig,
    );
    await page.goto(server.url);
    await button("Play").click();
    await button("Stop").waitFor();
    const demo = measure(await (await pulse.record()).finish(PIECE_SECONDS));
    await button("Stop").click();
    await page.waitForTimeout(1000);
    const recorder = await pulse.record();
    await button("Left ear").click();
    const [checkLufs] = measure(await recorder.finish(3));
    console.log(`| ${name} | ${demo.join(" | ")} | ${checkLufs} |`);
    await page.close();
  }
} finally {
  await browser.close();
  await Promise.all([server.stop(), pulse.stop()]);
}
