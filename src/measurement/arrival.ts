import { realFft } from "../math/fft.ts";
import { energyOf, excerpt, peakIndex } from "../math/samples.ts";
import { clamp, nextPowerOfTwo, smoothStep } from "../math/scalar.ts";
import { framesBefore } from "./deconvolve.ts";
import { faded } from "./lag.ts";
import { SPREAD_SECONDS, type SweepPlan } from "./plan.ts";
import { sweepLaw } from "./sweep.ts";

const ONSET_SHARE_OF_PEAK = 0.1;
/** The direct sound is sought this far before the strongest. */
const ONSET_REACH_SECONDS = 0.04;
const LEAD_SECONDS = { least: 0.005, most: 0.1 };
/** Sound before the onset that has less than this share of the energy is cut off. */
const NEGLIGIBLE_SHARE = 1e-6;
/** A band's edge rings for about this many periods before the sound, since it is cut with no change of phase. */
const EDGE_RING_PERIODS = 16;
const JUDGED = { seconds: 0.04, lowHz: 200, highHz: 8000 };

/** One driver's sound in its deconvolved sweep. */
export interface Arrival {
  /** Where it first reaches any microphone. */
  onsetFrame: number;
  /** How much before that belongs to it. */
  leadFrames: number;
  /** [microphone]: where it first reaches each. */
  onsetFrames: number[];
  /** [microphone]: the energy of its beginning, and of as long a stretch of noise. */
  signal: number[];
  noise: number[];
}

function peakBetween(response: Float32Array, from: number, to: number): { frame: number; height: number } {
  const frame = from + peakIndex(response.subarray(from, to));
  return { frame, height: Math.abs(response[frame]) };
}

function bandEnergy(piece: Float32Array, bandHz: number[], sampleRate: number): number {
  const size = nextPowerOfTwo(piece.length);
  const [firstBin, lastBin] = bandHz.map((hertz) => Math.round((hertz * size) / sampleRate));
  const inBand = realFft(piece, size).subarray(2 * firstBin, 2 * lastBin + 2);
  return energyOf(inBand) / size;
}

export function findArrival(
  plan: SweepPlan,
  driver: number,
  responses: Float32Array[],
  sampleRate: number,
): Arrival {
  const toFrames = (seconds: number): number => Math.round(seconds * sampleRate);
  const { lowHz, highHz } = plan.swept[driver];
  // The second harmonic's response comes L ln 2 early, and the higher ones earlier still.
  const clearSeconds = 0.5 * Math.LN2 * sweepLaw(plan).riseSeconds;
  const [centre, spread] = [framesBefore(sampleRate), toFrames(SPREAD_SECONDS)];
  const peaks = responses.map((response) => peakBetween(response, centre - spread, centre + spread));
  const strongest = peaks.reduce((a, b) => (b.height > a.height ? b : a));
  const from = Math.max(
    centre - spread,
    strongest.frame - toFrames(Math.min(ONSET_REACH_SECONDS, clearSeconds)),
  );
  const crossing = (response: Float32Array, height: number): number => {
    const found = response
      .subarray(from)
      .findIndex((value) => Math.abs(value) >= ONSET_SHARE_OF_PEAK * height);
    return found < 0 ? response.length : from + found;
  };
  const onsetFrame = Math.min(...responses.map((response) => crossing(response, strongest.height)));

  const isInJudged = highHz > 2 * JUDGED.lowHz && lowHz < JUDGED.highHz / 2;
  const band = isInJudged
    ? [Math.max(lowHz, JUDGED.lowHz), Math.min(highHz, JUDGED.highHz)]
    : [lowHz, highHz];
  const [length, step] = [toFrames(JUDGED.seconds), toFrames(LEAD_SECONDS.least)];
  const energiesFrom = (first: number, frames: number): number[] =>
    responses.map((response) => bandEnergy(faded(excerpt(response, first, frames), step), band, sampleRate));
  const signal = energiesFrom(onsetFrame - step, length);
  const atEnd = energiesFrom(responses[0].length - length, length);

  const edgeHz = lowHz > plan.lowHz ? lowHz : highHz;
  const mostFrames = toFrames(Math.min(LEAD_SECONDS.most, clearSeconds));
  let leadFrames = clamp(toFrames(EDGE_RING_PERIODS / edgeHz), step, mostFrames);
  // Filters ring before their peak, and cutting that off would flatter them. It rises towards the onset, whereas a
  // harmonic's reverberation falls.
  const negligible = Math.max(Math.max(...atEnd), NEGLIGIBLE_SHARE * Math.max(...signal));
  for (let lowest = Number.POSITIVE_INFINITY; leadFrames + step <= mostFrames; leadFrames += step) {
    const energy = Math.max(...energiesFrom(onsetFrame - leadFrames - Math.round(1.5 * step), 2 * step));
    if (energy <= negligible || energy > 10 * lowest) break;
    lowest = Math.min(lowest, energy);
  }
  const before = energiesFrom(Math.max(0, onsetFrame - leadFrames - length), length);
  return {
    onsetFrame,
    leadFrames,
    onsetFrames: responses.map((response, microphone) => crossing(response, peaks[microphone].height)),
    signal,
    // Before the sound there may be a harmonic, and at the end reverberation, so the quieter of the two is taken.
    noise: before.map((energy, microphone) => Math.min(energy, atEnd[microphone])),
  };
}

/** `length` frames from `first`, with nothing before the driver's own lead, which is where its harmonics lie. */
export function cutResponse(
  response: Float32Array,
  { onsetFrame, leadFrames }: Arrival,
  first: number,
  length: number,
): Float32Array {
  const opens = onsetFrame - leadFrames - first;
  const fadeFrames = 0.5 * leadFrames;
  return excerpt(response, first, length).map(
    (value, frame) =>
      value * smoothStep(frame, opens, opens + fadeFrames) * smoothStep(frame, length, 0.95 * length),
  );
}
