import { spawnSync } from "node:child_process";
import type { Browser } from "@playwright/test";

/** Gives every thread of a process real-time priority. Where the system refuses, or has no chrt, nothing changes. */
export function putFirst(pid: number): void {
  spawnSync("chrt", ["--all-tasks", "--rr", "--pid", "5", String(pid)]);
}

/** The same for the process in which Chromium talks to the sound server. It starts when devices are first listed. */
export async function putAudioServiceFirst(browser: Browser): Promise<void> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  for (const { type, id } of processInfo) if (type.includes("AudioService")) putFirst(id);
  await session.detach();
}
