// A sound that repeats has an output that repeats. A late block spoils one stretch of it, and a fault spoils them all.
import { expect } from "@playwright/test";
import { seededNoise } from "../../test-support/random.ts";
import { deinterleave } from "./recorder.ts";
import { type Channels, energy } from "./signal.ts";
import type { SoundDesktop } from "./sound-desktop.ts";
import { render } from "./sound-files.ts";

/** A prime, so that no block lines up with it. */
const PERIOD = 4801;
/** Enough for the filters and a pose to settle. */
const REPEATS = 8;
const JUDGED_FRAMES = 3 * PERIOD;
const MATCHED_FRAMES = 32;

export const noiseLoop = (channels = 2): Channels =>
  Array.from({ length: channels }, (_, channel) => seededNoise(PERIOD, channel + 1, 0.02));

export const scaled = (loop: Channels, gain: number): Channels =>
  loop.map((samples) => samples.map((sample) => gain * sample));

/** One period of what `earfield render` makes of the loop. */
export async function renderLoop(rig: string, loop: Channels, ...flags: string[]): Promise<Channels> {
  const repeated = loop.map((samples) =>
    Float32Array.from({ length: REPEATS * PERIOD }, (_, at) => samples[at % PERIOD]),
  );
  const rendered = await render(rig, repeated, { flags });
  return rendered.map((samples) => samples.slice((REPEATS - 2) * PERIOD, (REPEATS - 1) * PERIOD));
}

/** The largest error of any sample, against the loop's RMS level, where the loop fits best. */
function errorDb(heard: Channels, loop: Channels): number {
  const errorAt = (phase: number, frames: number): number => {
    let largest = 0;
    for (const [channel, samples] of heard.entries())
      for (let at = 0; at < frames; at++)
        largest = Math.max(largest, Math.abs(samples[at] - loop[channel][(phase + at) % PERIOD]));
    return largest;
  };
  const errors = Array.from({ length: PERIOD }, (_, phase) => errorAt(phase, MATCHED_FRAMES));
  const level = Math.hypot(...loop[0]) / Math.sqrt(PERIOD);
  return 20 * Math.log10(errorAt(errors.indexOf(Math.min(...errors)), JUDGED_FRAMES) / level);
}

/** Polls a measure of the latest 0.3 s that has reached `sink`. */
export async function listenUntil(
  desktop: SoundDesktop,
  sink: string,
  isRight: { measure(heard: Channels): number; isBelow: number; message: string },
): Promise<void> {
  let bytes = Buffer.alloc(0);
  const parec = desktop.listen(sink, (chunk) => {
    bytes = Buffer.concat([bytes, chunk]);
    bytes = bytes.subarray(8 * Math.max(0, (bytes.length >> 3) - JUDGED_FRAMES));
  });
  const measure = () =>
    bytes.length < 8 * JUDGED_FRAMES ? Infinity : isRight.measure(deinterleave(bytes, 2));
  try {
    await expect
      .poll(measure, { intervals: [100], timeout: 30_000, message: isRight.message })
      .toBeLessThan(isRight.isBelow);
  } finally {
    parec.kill();
  }
}

/** Every sample of 0.3 s on end must be the loop's, within −80 dB. */
export const expectLoop = (
  desktop: SoundDesktop,
  sink: string,
  loop: Channels,
  message: string,
): Promise<void> =>
  listenUntil(desktop, sink, { measure: (heard) => errorDb(heard, loop), isBelow: -80, message });

/** The same, but turned down by up to 20 dB. */
export function expectQuieterLoop(
  desktop: SoundDesktop,
  sink: string,
  loop: Channels,
  message: string,
): Promise<void> {
  const measure = (heard: Channels): number => {
    const gain = Math.sqrt(energy(heard[0]) / JUDGED_FRAMES / (energy(loop[0]) / PERIOD));
    return gain > 0.1 && gain < 1.0001 ? errorDb(heard, scaled(loop, gain)) : Infinity;
  };
  return listenUntil(desktop, sink, { measure, isBelow: -80, message });
}
