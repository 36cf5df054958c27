import type { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import type { Routing } from "../../rig/routing.ts";

/** What `inspect` found out about a file. */
export interface Inspection {
  kind: string;
  /** A label and its value. Empty values are not shown. */
  facts: [string, string][];
  warnings: string[];
  /** Said last, in place of the all-clear: a flaw that only some uses of the file meet. */
  caveat?: string;
  /** Why the file cannot be used, although something could be said about it. */
  fault?: EarfieldError;
}

/** With no trailing zeros, and no sign on zero. */
export const rounded = (value: number, decimals: number): string => String(Number(value.toFixed(decimals)));

export function span(values: ArrayLike<number>, decimals: number, unit: string): string {
  const sorted = Float64Array.from(values).sort();
  const [low, high] = [sorted[0], sorted[sorted.length - 1]].map((value) => rounded(value, decimals));
  return low === high ? low + unit : `${low} to ${high}${unit}`;
}

export const lengthOf = (taps: number, sampleRate: number): string =>
  `${counted(taps, "tap")}, ${rounded((1000 * taps) / sampleRate, 1)} ms`;

/** `channel` counts from 0, and is left out if undefined. */
export function wiringDetails({ trimDb, delayMs, invert }: Routing, channel?: number): string[] {
  return [
    channel !== undefined && `channel ${channel + 1}`,
    trimDb && `trim ${trimDb} dB`,
    delayMs && `delay ${delayMs} ms`,
    invert && "inverted",
  ].filter((detail) => typeof detail === "string");
}
