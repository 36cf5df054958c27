import { decaySeconds } from "../../acoustics/cups/wall-losses.ts";
import type { Cup } from "../../rig/cup-geometry.ts";
import { RISE_DEFAULTS as LINED } from "../../rig/methods.ts";

/** The sound falls by 35 dB in this many time constants. */
const DECAYS = 4;
/** The drive is solved every 187.5 Hz, so it has nothing to put in longer filters. */
const LONGEST_SECONDS = 0.02;

/** Whether the cup rings for longer than a lined cup's filters last. */
export const isHardCup = (cup: Cup, speedOfSound: number): boolean =>
  DECAYS * decaySeconds(cup, speedOfSound) > LINED.lengthSeconds;

/**
 * The filters' length and delay. A hard cup has a huge gain in the bass, so the little that cutting a filter short
 * adds there is heard as a boom. The cut before the peak does so too, and the delay grows with the length.
 */
export function riseLength(cup: Cup, speedOfSound: number): { lengthSeconds: number; delaySeconds: number } {
  if (!isHardCup(cup, speedOfSound)) return LINED;
  const lengthSeconds = Math.min(DECAYS * decaySeconds(cup, speedOfSound), LONGEST_SECONDS);
  return { lengthSeconds, delaySeconds: lengthSeconds / 2 };
}

/** Says if `design.taps` is less than a hard cup needs. */
export function lengthWarnings(
  cup: Cup,
  speedOfSound: number,
  tapCount: number,
  sampleRate: number,
): string[] {
  const { lengthSeconds } = riseLength(cup, speedOfSound);
  const neededTaps = Math.ceil(lengthSeconds * sampleRate);
  if (!isHardCup(cup, speedOfSound) || tapCount >= neededTaps) return [];
  return [
    `design.taps is ${tapCount}, too few for a cup with reflection ${cup.reflection}, so the bass may boom. Use at least ${neededTaps}, or leave it out.`,
  ];
}
