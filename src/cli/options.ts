import { InvalidArgumentError } from "commander";
import { LIMITS } from "../limits.ts";
import type { Place } from "../rig/place-schema.ts";

export function parseSampleRate(text: string): number {
  const rate = Number(text);
  if (Number.isInteger(rate) && rate >= LIMITS.minSampleRateHz && rate <= LIMITS.maxSampleRateHz) return rate;
  throw new InvalidArgumentError(
    `Give a whole number of hertz from ${LIMITS.minSampleRateHz} to ${LIMITS.maxSampleRateHz}.`,
  );
}

export function parseFrequencies(text: string): number[] {
  const frequencies = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
  if (frequencies.length === 0 || !frequencies.every((hertz) => Number.isFinite(hertz) && hertz >= 0)) {
    throw new InvalidArgumentError(
      "Give frequencies in hertz, none negative, with commas between: 500,1000.",
    );
  }
  if (frequencies.length > LIMITS.maxResponseFrequencies) {
    throw new InvalidArgumentError(`Give at most ${LIMITS.maxResponseFrequencies} frequencies.`);
  }
  return frequencies;
}

export function parseLatencyMs(text: string): number {
  const milliseconds = Number.parseFloat(text);
  if (/^[\d.]+\s*(ms)?$/.test(text) && milliseconds <= 1000) return milliseconds;
  throw new InvalidArgumentError("Give milliseconds from 0 to 1000.");
}

/** For an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** AZ,EL,DIST, of which the last two may be left out. May be repeated. */
export function collectPlace(text: string, earlier: Place[] = []): Place[] {
  const parts = text.split(",").map((part) => (part.trim() ? Number(part) : Number.NaN));
  const [azimuth, elevation = 0, distance = 1] = parts;
  if (
    parts.length <= 3 &&
    Math.abs(azimuth) <= 360 &&
    Math.abs(elevation) <= 90 &&
    distance > 0 &&
    distance <= 50
  ) {
    return [...earlier, { azimuth, elevation, distance }];
  }
  throw new InvalidArgumentError(
    "Give azimuth and elevation in degrees, and a distance of up to 50 m: 30,0,1.",
  );
}
