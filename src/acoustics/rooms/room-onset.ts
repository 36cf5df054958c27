import { energyOf, indices, peakOf } from "../../math/samples.ts";
import { clamp } from "../../math/scalar.ts";

/** A sound starts where it first reaches the lower share of its peak, or up to the higher to clear the noise. */
const ONSET_SHARE = { least: 0.2, most: 0.7 };
/** Gaussian noise does not reach this many times its RMS in any response. */
const NOISE_CREST = 6;
/** Half a cycle of mains hum. */
const STRETCH_SECONDS = 0.01;
/** A shorter response may be all sound. */
const LEAST_STRETCHES = 10;
/** A speaker that stops below this has a peak so low and broad that hiss can hide it. */
export const WOOFER_HZ = 1000;

/** The RMS of hiss, hum and offset together: the lower quartile over short stretches. 0 if there is no telling. */
export function noiseFloorOf(response: Float32Array, sampleRate: number): number {
  const taps = Math.round(STRETCH_SECONDS * sampleRate);
  const energies = indices(Math.floor(response.length / taps))
    .map((stretch) => energyOf(response.subarray(stretch * taps, (stretch + 1) * taps)))
    .sort((a, b) => a - b);
  return energies.length < LEAST_STRETCHES ? 0 : Math.sqrt(energies[energies.length >> 2] / taps);
}

/** The sum of each tap and those before it, `taps` in all. */
function runningSum(response: Float32Array, taps: number): Float32Array {
  let sum = 0;
  return response.map((value, tap) => {
    sum += value - (tap < taps ? 0 : response[tap - taps]);
    return sum;
  });
}

/** When a speaker that plays up to `highHz` is first heard by either ear of a head. */
export function onsetSeconds(
  ears: Float32Array[],
  delaysSamples: number[],
  sampleRate: number,
  highHz = Number.POSITIVE_INFINITY,
): number {
  const smoothingTaps = highHz < WOOFER_HZ ? Math.round(sampleRate / (4 * Math.max(highHz, 50))) : 1;
  const responses = smoothingTaps > 1 ? ears.map((ear) => runningSum(ear, smoothingTaps)) : ears;
  const peak = Math.max(...responses.map(peakOf));
  const noise = Math.max(...responses.map((response) => noiseFloorOf(response, sampleRate)));
  const threshold = clamp(NOISE_CREST * noise, ONSET_SHARE.least * peak, ONSET_SHARE.most * peak);
  const onsets = responses.map((response, ear) => {
    const tap = response.findIndex((value) => Math.abs(value) >= threshold);
    if (tap < 0) return Number.POSITIVE_INFINITY;
    const [before, after] = [Math.abs(response[tap - 1] ?? 0), Math.abs(response[tap])];
    return delaysSamples[ear] + tap - (after - threshold) / (after - before);
  });
  return Math.min(...onsets) / sampleRate;
}
