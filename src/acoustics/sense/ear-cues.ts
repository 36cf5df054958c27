import { norm, type Vector3 } from "../../geometry/vector.ts";
import { excerpt, indices, peakIndex } from "../../math/samples.ts";
import { clamp, powerToDb, smoothStep } from "../../math/scalar.ts";
import { DEFAULT_HEAD_RADIUS_METRES, DEFAULT_SPEED_OF_SOUND } from "../../rig/head.ts";

/** A sound starts where it first reaches this share of its own peak. */
const ONSET_SHARE = 0.2;
/** Two ears never agree this closely by themselves: 0.01 dB. Rounding to 16 bits stays within it. */
const SAME_SHARE = 0.0012;

/** What is quick to read from a response. Times are in samples, and include the response's own delay. */
export interface Outline {
  energy: number;
  peak: number;
  peakSamples: number;
  onsetSamples: number;
}

/** One source at both ears. */
export type EarOutlines = [left: Outline, right: Outline];

/** Where `response` first reaches `threshold`, between taps. */
function firstReaching(response: Float32Array, threshold: number): number {
  let tap = 0;
  while (Math.abs(response[tap]) < threshold) tap++;
  const after = Math.abs(response[tap]);
  const before = tap > 0 ? Math.abs(response[tap - 1]) : 0;
  return threshold > 0 ? tap - (after - threshold) / (after - before) : 0;
}

/** One loop over one kind of array, which stays quick whatever else the general helpers have been given. */
export function outlineOf(response: Float32Array, delaySamples: number): Outline {
  let [energy, peakPower, peakTap] = [0, 0, 0];
  for (let tap = 0; tap < response.length; tap++) {
    const power = response[tap] * response[tap];
    energy += power;
    if (power > peakPower) {
      peakPower = power;
      peakTap = tap;
    }
  }
  const peak = Math.abs(response[peakTap]);
  return {
    energy,
    peak,
    peakSamples: peakTap + delaySamples,
    onsetSamples: firstReaching(response, ONSET_SHARE * peak) + delaySamples,
  };
}

export const onsetLeadSeconds = ([left, right]: EarOutlines, sampleRate: number): number =>
  (right.onsetSamples - left.onsetSamples) / sampleRate;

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
  return (DEFAULT_HEAD_RADIUS_METRES * (Math.asin(sine) + sine)) / DEFAULT_SPEED_OF_SOUND;
}

/** Around the onset: the direct sound at both ears, and little of the room. */
const DIRECT_SECONDS = { before: 0.001, after: 0.003 };
/** What small speakers and 8 kHz microphones both pass. */
const CORRELATED_HZ = indices(21).map((step) => 400 + 160 * step);
const LONGEST_LEAD_SECONDS = 0.001;
const LEAD_STEP_SECONDS = 4e-5;

/**
 * Σ x[n] e^(−j turn n) as [re, im], by Goertzel's recurrence (1958) from the last tap. A head is checked before any of
 * this code is compiled, and this takes a third of the steps that a spectrum sampler does.
 */
function spectrumAt(taps: Float32Array, turn: number): [number, number] {
  const factor = 2 * Math.cos(turn);
  let last = 0;
  let value = 0;
  for (let tap = taps.length - 1; tap >= 0; tap--) {
    const next = taps[tap] + factor * value - last;
    last = value;
    value = next;
  }
  return [value - (last * factor) / 2, -last * Math.sin(turn)];
}

/** Adds cos(phase − turn · index), by the recurrence cos(x − d) = 2 cos d cos x − cos(x + d). */
function addCosine(sum: Float64Array, phase: number, turn: number): void {
  const factor = 2 * Math.cos(turn);
  let last = Math.cos(phase + turn);
  let value = Math.cos(phase);
  for (let at = 0; at < sum.length; at++) {
    sum[at] += value;
    const next = factor * value - last;
    last = value;
    value = next;
  }
}

/** The direct sound at the left ear, beside the right. */
export interface Lead {
  /** How much sooner it comes, to a fraction of a sample. */
  seconds: number;
  /** How alike the two then are, from 0 to 1, and whether one is the other upside down. */
  likeness: number;
  isInverted: boolean;
  levelDb: number;
}

/** From the peak of the ears' whitened cross-correlation (Knapp and Carter 1976). */
export function correlatedLead(
  ears: Float32Array[],
  delaysSamples: number[],
  onsetSeconds: number,
  sampleRate: number,
): Lead {
  const [before, after] = [DIRECT_SECONDS.before * sampleRate, DIRECT_SECONDS.after * sampleRate];
  const firsts = delaysSamples.map((delay) => Math.round(onsetSeconds * sampleRate - delay - before));
  const [left, right] = ears.map((response, ear) => {
    const direct = excerpt(response, firsts[ear], Math.ceil(before + after));
    for (let tap = Math.floor(before + after / 2); tap < direct.length; tap++)
      direct[tap] *= smoothStep(tap - before, after, after / 2);
    return direct;
  });
  const offsetSeconds = (firsts[1] + delaysSamples[1] - firsts[0] - delaysSamples[0]) / sampleRate;
  const steps = Math.round(LONGEST_LEAD_SECONDS / LEAD_STEP_SECONDS);
  /** [step], from the longest lag to the longest lead. */
  const correlation = new Float64Array(2 * steps + 1);
  let [leftPower, rightPower] = [0, 0];
  for (const hertz of CORRELATED_HZ) {
    if (hertz >= sampleRate / 2) break;
    const atLeft = spectrumAt(left, (2 * Math.PI * hertz) / sampleRate);
    const atRight = spectrumAt(right, (2 * Math.PI * hertz) / sampleRate);
    const phase = Math.atan2(atLeft[1], atLeft[0]) - Math.atan2(atRight[1], atRight[0]);
    const turn = 2 * Math.PI * hertz * LEAD_STEP_SECONDS;
    addCosine(correlation, phase + turn * steps, turn);
    leftPower += atLeft[0] ** 2 + atLeft[1] ** 2;
    rightPower += atRight[0] ** 2 + atRight[1] ** 2;
  }
  const best = clamp(peakIndex(correlation), 1, 2 * steps - 1);
  const [below, top, above] = correlation.subarray(best - 1, best + 2);
  // The top of the parabola through the three.
  const fraction = clamp((below - above) / (2 * (below - 2 * top + above)) || 0, -1, 1);
  return {
    seconds: (best - steps + fraction) * LEAD_STEP_SECONDS + offsetSeconds,
    likeness: Math.abs(top) / CORRELATED_HZ.length,
    isInverted: top < 0,
    levelDb: powerToDb(leftPower / rightPower),
  };
}

/** Such as "0.26 ms". */
export const inMilliseconds = (seconds: number): string => `${Math.abs(1000 * seconds).toFixed(2)} ms`;
