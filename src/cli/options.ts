import { InvalidArgumentError } from "commander";
import { LIMITS } from "../limits.ts";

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
