import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, type Page, test } from "@playwright/test";
import { readWav, writeWav } from "../../src/io/wav.ts";
import { builtCommand } from "./browser.ts";
import type { Channels } from "./signal.ts";

export const RATE = 48_000;

/** Writes a file into the test's own folder, and gives its path. */
export function save(name: string, contents: string | Uint8Array): string {
  const path = test.info().outputPath(name);
  writeFileSync(path, contents);
  return path;
}

export const saveSound = (name: string, channels: Channels, sampleRate = RATE): string =>
  save(name, writeWav({ sampleRate, channels }));

export const readSound = async (path: string): Promise<Channels> =>
  (await readWav(readFileSync(path), path)).channels;

export const padded = (sound: Channels, framesBefore: number, framesAfter: number): Channels =>
  sound.map((samples) => {
    const longer = new Float32Array(framesBefore + samples.length + framesAfter);
    longer.set(samples, framesBefore);
    return longer;
  });

/** What `earfield render` makes of a sound. It leaves the sound in in.wav. */
export async function render(
  rig: string,
  sound: Channels,
  { sampleRate = RATE, flags = [] as string[] } = {},
): Promise<Channels> {
  const [input, output] = [saveSound("in.wav", sound, sampleRate), test.info().outputPath("out.wav")];
  await promisify(execFile)(process.execPath, [builtCommand, "render", rig, input, output, ...flags]);
  return readSound(output);
}

/** Gives the app a file to play. */
export async function chooseSound(page: Page, name: string, sound: Channels): Promise<void> {
  await page.getByRole("radio", { name: "File", exact: true }).check();
  await page.locator("input[accept^=audio]").setInputFiles(saveSound(name, sound));
  await expect(page.getByText(name)).toBeVisible();
}
