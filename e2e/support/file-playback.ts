import { expect, type Page } from "@playwright/test";
import { elapse, readTap, sourceHasGiven } from "./graph-tap.ts";
import { faultInStretches, faultInWhole, soundingStretches } from "./lateness.ts";
import { button } from "./page-actions.ts";
import type { PulseServer } from "./pulse.ts";
import type { Recorder } from "./recorder.ts";
import { type Channels, match } from "./signal.ts";
import { chooseSound, padded, RATE } from "./sound-files.ts";

/** A first visit starts 4 dB down. */
export const FIRST_VOLUME = 0.64;
/** Longer than the fade-in. */
const LEAD_FRAMES = RATE;
/** Longer than any filter. */
const TAIL_SECONDS = 0.25;

/** Requires the device to have played `seconds` or more of the page's output, and nothing else. */
export async function expectOutputAtDevice(page: Page, recorder: Recorder, seconds: number): Promise<void> {
  const recording = await recorder.finishOnceHeard(seconds);
  await elapse(page, 0);
  expect(faultInStretches(recording, (await readTap(page)).output)).toBeUndefined();
}

/**
 * Plays `sound` once as a file, on a tapped page. It must reach the graph whole, and the output must reach the
 * device. Gives the sound with any gaps that the browser's file player left in it, and the output from then on.
 */
export async function playFile(page: Page, pulse: PulseServer, name: string, sound: Channels) {
  await chooseSound(page, name, padded(sound, LEAD_FRAMES, RATE));
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  const recorder = await pulse.record();
  await button(page, "Play").click();
  await expect(button(page, "Stop")).toBeVisible();
  const soundingFrames = sound[0].filter((_, at) => sound.some((samples) => samples[at] !== 0)).length;
  await sourceHasGiven(page, soundingFrames);
  await elapse(page, TAIL_SECONDS);
  // The file loops, so the device gets another turn at whatever it was too late for.
  await expectOutputAtDevice(page, recorder, 0.1);
  const { source, output, sourceFrom } = await readTap(page);
  await button(page, "Stop").click();

  const given = source.map((samples) => samples.subarray(sourceFrom));
  expect(faultInWhole(given, sound)).toBeUndefined();
  const [[first]] = soundingStretches(given);
  let end = first;
  for (let left = soundingFrames; left > 0; end++) if (given.some((samples) => samples[end] !== 0)) left--;
  return {
    played: given.map((samples) => samples.slice(first, end)),
    output: output.map((samples) =>
      samples.slice(sourceFrom + first, sourceFrom + end + TAIL_SECONDS * RATE),
    ),
  };
}

/** Requires `output` to hold `expected`, times one gain, with no sample more than −80 dB out. */
export function expectMatch(output: Channels, expected: Channels) {
  const found = match(output, expected);
  expect(found.residualDb).toBeLessThan(-80);
  expect(found.worstDb).toBeLessThan(-80);
  return found;
}
