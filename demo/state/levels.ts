import { computed, signal } from "@preact/signals";
import * as z from "zod";
import { storedSignal } from "./stored.ts";

/** The slider's position. It begins 12 dB down. */
export const volumePercent = storedSignal("volume", 50, z.number().min(0).max(100).parse);

/** Squared, so that the slider feels even to the ear. */
export const volumeGain = computed(() => (volumePercent.value / 100) ** 2);

/** Not stored: a visit always begins with the effect on. */
export const isBypassed = signal(false);
