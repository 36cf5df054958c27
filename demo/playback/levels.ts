import { computed, signal } from "@preact/signals";
import * as z from "zod";
import { unlessRemote } from "../remote/mode.ts";
import { FIRST_VOLUME_PERCENT } from "../sound/built-in-level.ts";
import { storedSignal } from "../storage/stored.ts";

/** +12 dB. It wins back the headroom that a narrow pair's filters need, and the limiter guards it. */
export const MAX_VOLUME_PERCENT = 200;

/** The slider's position. */
export const volumePercent = unlessRemote(
  storedSignal("volume", FIRST_VOLUME_PERCENT, z.number().min(0).max(MAX_VOLUME_PERCENT).parse),
);

/** Squared, so that the slider feels even to the ear. */
export const volumeGain = computed(() => (volumePercent.value / 100) ** 2);

/** Not stored: a visit always begins with the effect on. */
export const isBypassed = signal(false);

/** False while the engine's output levels are sure to stay at zero, so that no meter need look. */
export const isMetering = signal(false);
