// Plays a filmed clip to `createCameraTracker()`, with no options, in Chromium without a graphics processor.
import { execFile } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { chromium } from "@playwright/test";
import { launchOptions } from "../../e2e/support/browser-launch.ts";
import { startStaticHost } from "../../e2e/support/static-host.ts";
import { sharedPath } from "../../test-support/shared-data.ts";
import { type PageClip, type PlayedFrame, playInPage } from "./clip-page.ts";
import { buildLibrarySite } from "./library-site.ts";

/** WebGL is left in software, for a build that needs it. */
export const NO_GPU_ARGS: string[] = ["--disable-gpu", "--enable-unsafe-swiftshader"];

export interface PlayOptions {
  /** Otherwise each frame waits until the one before it has been answered. */
  isRealTime?: boolean;
  /** Shows only every so-manyth frame. */
  stride?: number;
  /** An ffmpeg filter, such as "hflip". */
  filter?: string;
}

export interface ClipPlayer {
  /** Each clip meets a new tracker. */
  play(clip: string, options?: PlayOptions): Promise<PlayedFrame[]>;
  close(): Promise<void>;
}

/** Writes a clip of the shared data as raw frames, in the format that the file's name ends with. */
export async function decodeClip(clip: string, file: string, filter = "null"): Promise<void> {
  const input = ["-v", "error", "-y", "-i", sharedPath(`data/camera/${clip}.mp4`)];
  await promisify(execFile)("ffmpeg", [...input, "-vf", filter, "-pix_fmt", "yuv420p", file]);
}

/** `trackingEntry` is the file behind "earfield/tracking", in this build or another. */
export async function openClipPlayer(trackingEntry: string): Promise<ClipPlayer> {
  const site = await buildLibrarySite([trackingEntry]);
  const host = await startStaticHost(site);
  const browser = await chromium.launch(launchOptions({ args: NO_GPU_ARGS }));

  async function play(name: string, options: PlayOptions = {}): Promise<PlayedFrame[]> {
    const { isRealTime = false, stride = 1, filter } = options;
    const { width, height, fps } = JSON.parse(readFileSync(sharedPath(`data/camera/${name}.json`), "utf8"));
    const film = join(site, "clip.yuv");
    await decodeClip(name, film, filter);
    const length = Math.ceil(statSync(film).size / (1.5 * width * height) / stride);
    const frames = Array.from({ length }, (_, index) => index * stride);
    const clip: PageClip = { url: "clip.yuv", width, height, fps, frames, isRealTime };
    const page = await browser.newPage();
    try {
      await page.goto(host.url);
      // tsx wraps each named function in a call to `__name`.
      return await page.evaluate(`{ const __name = (f) => f; (${playInPage})(${JSON.stringify(clip)}) }`);
    } finally {
      await page.close();
    }
  }

  return { play, close: () => browser.close().finally(host.stop) };
}
