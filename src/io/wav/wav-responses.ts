import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { WavHeader } from "./wav-header.ts";

/** Refuses a WAV of impulse responses by its header. The limit on samples is shared among `files` like it. */
export function checkResponseWav({ channels, frames, sampleRate }: WavHeader, name: string, files = 1): void {
  if (channels * frames * files > LIMITS.maxSofaSamples) {
    throw new EarfieldError(
      `${name} is too long: the responses may hold ${LIMITS.maxSofaSamples} samples in all. Shorten them or, if it is a recording of sweeps, turn it into responses with earfield measure.`,
    );
  }
  if (sampleRate < LIMITS.minResponseRateHz || sampleRate > LIMITS.maxResponseRateHz) {
    throw new EarfieldError(`${name} is at ${sampleRate} Hz. Measure at a rate such as 48000 Hz.`);
  }
}
