import { LIMITS } from "../../limits.ts";
import { count, flag, measure } from "./schema-parts.ts";

/** How a driver is wired. These correct the hardware, so the acoustic model knows nothing of them. */
export const routingKeys = {
  channel: count(1, LIMITS.maxDrivers).optional(),
  trimDb: measure("decibels", -60, 20).optional(),
  delayMs: measure("milliseconds", 0, 100).optional(),
  invert: flag.optional(),
};
