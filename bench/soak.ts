// What the long real-time benchmarks share: a browser's memory, and a verdict on its trend.
import { readFileSync } from "node:fs";
import type { Browser } from "@playwright/test";
import { mean } from "../src/math/scalar.ts";

/** Ten minutes, unless EARFIELD_SOAK_MINUTES says otherwise. */
export const SOAK_MINUTES = Number(process.env.EARFIELD_SOAK_MINUTES ?? 10);

export function residentMegabytes(pid: number): number {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

/** The renderer processes hold the page, its workers and the audio thread. */
export async function rendererMegabytes(browser: Browser): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  await session.detach();
  return Math.max(
    ...processInfo.filter(({ type }) => type === "renderer").map(({ id }) => residentMegabytes(id)),
  );
}

/** Takes a reading every ten seconds, and returns each value's mean over each minute: [value][minute]. */
export async function readEachMinute(read: () => Promise<number[]>): Promise<number[][]> {
  const minutes: number[][] = [];
  for (let minute = 0; minute < SOAK_MINUTES; minute++) {
    const readings: number[][] = [];
    for (let reading = 0; reading < 6; reading++) {
      await new Promise((resolve) => setTimeout(resolve, 10_000));
      readings.push(await read());
    }
    minutes.push(readings[0].map((_, value) => mean(readings.map((reading) => reading[value]))));
  }
  return minutes[0].map((_, value) => minutes.map((minute) => minute[value]));
}

export const wholeNumbers = (values: number[]): string => values.map((value) => value.toFixed(0)).join(" ");

/** Page script: `engine` follows a swaying head at 100 poses a second, counted in `poses`. */
export const FOLLOW_SWAY = `
  globalThis.poses = 0;
  engine.follow(earfield.createTracker({ start(sink) {
    setInterval(() => {
      const wave = (hertz) => Math.sin((2 * Math.PI * hertz * performance.now()) / 1000);
      sink.pose({ position: [0, 0.2 * wave(0.25), 0], yaw: 20 * wave(0.2) });
      poses++;
    }, 10);
    return () => {};
  } }));`;
