import type { Browser } from "@playwright/test";

/** Of all the browser's processes, by their type. */
async function processorSeconds(browser: Browser): Promise<Map<string, number>> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  await session.detach();
  const seconds = new Map<string, number>();
  for (const { type, cpuTime } of processInfo) seconds.set(type, (seconds.get(type) ?? 0) + cpuTime);
  return seconds;
}

export interface ProcessorUse {
  /** Of one core. */
  percent: number;
  /** The same for each type of process, in words. */
  parts: string;
  seconds: number;
}

/** Starts to count a browser's processor time. The function that it gives says how much has been used since. */
export async function watchProcessor(browser: Browser): Promise<() => Promise<ProcessorUse>> {
  const [before, startMs] = [await processorSeconds(browser), performance.now()];
  return async () => {
    const [after, seconds] = [await processorSeconds(browser), (performance.now() - startMs) / 1000];
    const shares = [...after].map(([type, used]) => ({
      name: type.split(".")[0],
      percent: (100 * (used - (before.get(type) ?? 0))) / seconds,
    }));
    const parts = shares
      .filter(({ percent }) => percent > 0)
      .map(({ name, percent }) => `${name} ${percent.toFixed(1)}`);
    return {
      percent: shares.reduce((sum, { percent }) => sum + percent, 0),
      parts: parts.join(", "),
      seconds,
    };
  };
}
