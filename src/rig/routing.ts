import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

export interface Routing {
  /** The device's channel, from 1. By default, the one after the previous driver's. */
  channel?: number;
  trimDb?: number;
  delayMs?: number;
  invert?: boolean;
}

/** Each driver's output channel, from 0. Throws if two share one. */
export function channelsOf(drivers: readonly Routing[]): number[] {
  const channels: number[] = [];
  for (const [driver, { channel }] of drivers.entries()) {
    const output = channel === undefined ? (channels.at(-1) ?? -1) + 1 : channel - 1;
    if (channels.includes(output)) {
      throw new EarfieldError(
        `Drivers ${channels.indexOf(output) + 1} and ${driver + 1} are both on channel ${output + 1}. Give each its own "channel"; one without takes the channel after the driver before it.`,
      );
    }
    if (output >= LIMITS.maxDrivers) {
      throw new EarfieldError(
        `Driver ${driver + 1} falls on channel ${output + 1}, past the limit of ${LIMITS.maxDrivers}. Use fewer drivers, or lower channels.`,
      );
    }
    channels.push(output);
  }
  return channels;
}
