import { norm, type Vector3 } from "../../geometry/vector.ts";
import { realFft } from "../../math/fft.ts";
import { excerpt, peakIndex } from "../../math/samples.ts";
import { clamp, nextPowerOfTwo, powerToDb, smoothStep } from "../../math/scalar.ts";
import { DEFAULT_HEAD_RADIUS_METRES } from "../../rig/head.ts";

export const SPEED_OF_SOUND = 343;
/** A sound starts where it first reaches this share of its own peak. */
const ONSET_SHARE = 0.2;
/** Two ears never agree this closely by themselves: 0.01 dB. Rounding to 16 bits stays within it. */
const SAME_SHARE = 0.0012;

/** What one pass over a response shows. Times are in samples, and include the response's own delay. */
export interface Outline {
  energy: number;
  peak: number;
  peakSamples: number;
  onsetSamples: number;
}

/** One source at both ears. */
export type EarOutlines = [left: Outline, right: Outline];

export function outlineOf(response: Float32Array, delaySamples: number): Outline {
  let energy = 0;
  let peak = 0;
  let peakTap = 0;
  for (let tap = 0; tap < response.length; tap++) {
    const size = Math.abs(response[tap]);
    energy += size * size;
    if (size > peak) {
      peak = size;
      peakTap = tap;
    }
  }
  const threshold = ONSET_SHARE * peak;
  let tap = 0;
  while (Math.abs(response[tap]) < threshold) tap++;
  const after = Math.abs(response[tap]);
  const before = tap > 0 ? Math.abs(response[tap - 1]) : 0;
  const onsetTaps = peak > 0 ? tap - (after - threshold) / (after - before) : 0;
  return { energy, peak, peakSamples: peakTap + delaySamples, onsetSamples: onsetTaps + delaySamples };
}

export const leftOverRightDb = ([left, right]: EarOutlines): number => powerToDb(left.energy / right.energy);

/** Whether both ears peak at one moment. */
export const peakTogether = ([left, right]: EarOutlines): boolean =>
  Math.abs(left.peakSamples - right.peakSamples) < 0.5;

/** Whether both ears start within a sample of each other. */
export const startTogether = ([left, right]: EarOutlines): boolean =>
  Math.abs(left.onsetSamples - right.onsetSamples) < 1;

/** Whether both ears have one peak, or one energy. */
export const haveOneLevel = ([left, right]: EarOutlines): boolean =>
  Math.abs(left.peak / right.peak - 1) < SAME_SHARE || Math.abs(left.energy / right.energy - 1) < SAME_SHARE;

/**
 * How much sooner a source reaches the left ear of a usual head than the right: r (θ + sin θ) / c, where θ is its
 * angle from the median plane (Woodworth 1938). Distance changes that by under a fifth, even at 25 cm.
 */
export function usualLeadSeconds(source: Vector3): number {
  const sine = clamp(source[1] / norm(source), -1, 1);
  return (DEFAULT_HEAD_RADIUS_METRES * (Math.asin(sine) + sine)) / SPEED_OF_SOUND;
}

/** Around the onset: the direct sound at both ears, and little of the room. */
const DIRECT_SECONDS = { before: 0.001, after: 0.003 };
const CORRELATED_HZ = { low: 400, high: 3600 };
const LONGEST_LEAD_SECONDS = 0.001;
const LEAD_STEP_SECONDS = 4e-5;

/**
 * How much sooner the left ear hears the direct sound, to a fraction of a sample, and how alike the ears then are,
 * from 0 to 1: the peak of their whitened cross-correlation (Knapp and Carter 1976). It ignores polarity.
 */
export function correlatedLead(
  ears: Float32Array[],
  delaysSamples: number[],
  onsetSeconds: number,
  sampleRate: number,
): { seconds: number; likeness: number } {
  const [before, after] = [DIRECT_SECONDS.before * sampleRate, DIRECT_SECONDS.after * sampleRate];
  const size = nextPowerOfTwo(2 * (before + after));
  const firsts = delaysSamples.map((delay) => Math.round(onsetSeconds * sampleRate - delay - before));
  const [left, right] = ears.map((response, ear) => {
    const direct = excerpt(response, firsts[ear], Math.ceil(before + after));
    for (let tap = Math.floor(before + after / 2); tap < direct.length; tap++)
      direct[tap] *= smoothStep(tap - before, after, after / 2);
    return realFft(direct, size);
  });
  const offsetSeconds = (firsts[1] + delaysSamples[1] - firsts[0] - delaysSamples[0]) / sampleRate;
  const steps = Math.round(LONGEST_LEAD_SECONDS / LEAD_STEP_SECONDS);
  /** [step], from the longest lag to the longest lead. */
  const correlation = new Float64Array(2 * steps + 1);
  const stepHz = sampleRate / size;
  const lowBin = Math.ceil(CORRELATED_HZ.low / stepHz);
  const endBin = Math.min(Math.ceil(CORRELATED_HZ.high / stepHz), size / 2);
  for (let bin = lowBin; bin < endBin; bin++) {
    const phase =
      Math.atan2(left[2 * bin + 1], left[2 * bin]) - Math.atan2(right[2 * bin + 1], right[2 * bin]);
    const turn = 2 * Math.PI * bin * stepHz * LEAD_STEP_SECONDS;
    for (let at = 0; at < correlation.length; at++) correlation[at] += Math.cos(phase - turn * (at - steps));
  }
  const best = clamp(peakIndex(correlation), 1, 2 * steps - 1);
  const [below, top, above] = correlation.subarray(best - 1, best + 2);
  // The top of the parabola through the three.
  const fraction = clamp((below - above) / (2 * (below - 2 * top + above)) || 0, -1, 1);
  return {
    seconds: (best - steps + fraction) * LEAD_STEP_SECONDS + offsetSeconds,
    likeness: Math.abs(top) / (endBin - lowBin) || 0,
  };
}

/** Such as "0.26 ms". */
export const inMilliseconds = (seconds: number): string => `${Math.abs(1000 * seconds).toFixed(2)} ms`;
