import { execFileSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import type { TrackerAxis } from "../../src/tracking/tracker.ts";
import { sharedPath } from "../../test-support/shared-data.ts";
import { hasPrograms } from "./programs.ts";
import { headOnPlan } from "./tracked-sound.ts";

const portrait = sharedPath("data/face.png");
const feed = join(tmpdir(), `earfield-camera-${process.pid}.y4m`);

export const hasPortrait = existsSync(portrait) && hasPrograms("ffmpeg");

/** The portrait's pupils are 44 pixels apart and are enlarged 1.6 times; an adult's are about 63 mm apart. */
export const METRES_PER_PIXEL = 0.063 / (44 * 1.6);

export const FAKE_CAMERA_ARGS = [
  "--use-fake-device-for-media-stream",
  "--use-fake-ui-for-media-stream",
  `--use-file-for-fake-video-capture=${feed}`,
  "--enable-unsafe-swiftshader",
];

/** Chromium reads its one-frame feed from disk again for every frame, so writing over it moves the head. */
export function showFace({ rightPixels = 0, zoom = 1, clockwiseDeg = 0, isDark = false } = {}): void {
  const filters = [
    "pad=1000:1000:274:385:gray",
    `rotate=${clockwiseDeg}*PI/180`,
    `scale=${1600 * zoom}:-1`,
    `crop=640:480:(iw-640)/2-${rightPixels}:(ih-480)/2`,
    ...(isDark ? ["drawbox=color=black:t=fill"] : []),
  ];
  const output = ["-pix_fmt", "yuv420p", "-r", "15", "-frames:v", "1", "-f", "yuv4mpegpipe", "-"];
  const frame = execFileSync("ffmpeg", ["-v", "error", "-i", portrait, "-vf", filters.join(), ...output]);
  writeFileSync(feed, frame, { flag: existsSync(feed) ? "r+" : "w" });
}

export const removeFeed = (): void => rmSync(feed, { force: true });

/** Each range is [expected, tolerance]. */
export function expectHeadNear(page: Page, ranges: Partial<Record<TrackerAxis, number[]>>): Promise<void> {
  const axesOutOfRange = async () => {
    const head = await headOnPlan(page);
    return Object.entries(ranges)
      .filter(([axis, [expected, tolerance]]) => !(Math.abs(head[axis] - expected) < tolerance))
      .map(([axis]) => `${axis} is ${head[axis]}`);
  };
  return expect.poll(axesOutOfRange, { intervals: [100], timeout: 40_000 }).toEqual([]);
}
