import { realFft } from "../math/fft.ts";
import { clamp, nextPowerOfTwo, smoothStep } from "../math/scalar.ts";
import { excerpt, framesBefore } from "./deconvolve.ts";
import { faded } from "./lag.ts";
import { SPREAD_SECONDS, type SweepPlan } from "./plan.ts";
import { sweepLaw } from "./sweep.ts";

const ONSET_SHARE_OF_PEAK = 0.1;
/** The direct sound is sought this far before the strongest. */
const ONSET_REACH_SECONDS = 0.04;
const LEAD_SECONDS = { least: 0.005, most: 0.05 };
/** A band's edge rings for about this many periods before the sound, since it is cut with no change of phase. */
const EDGE_RING_PERIODS = 6;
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

function peakOf(response: Float32Array, from: number, to: number): { frame: number; height: number } {
  let frame = from;
  for (let at = from; at < to; at++) if (Math.abs(response[at]) > Math.abs(response[frame])) frame = at;
  return { frame, height: Math.abs(response[frame]) };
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
  const peaks = responses.map((response) => peakOf(response, centre - spread, centre + spread));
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
  const edgeHz = lowHz > plan.lowHz ? lowHz : highHz;
  const leadFrames = toFrames(
    clamp(EDGE_RING_PERIODS / edgeHz, LEAD_SECONDS.least, Math.min(LEAD_SECONDS.most, clearSeconds)),
  );

  const length = toFrames(JUDGED.seconds);
  const size = nextPowerOfTwo(length);
  const isInJudged = highHz > 2 * JUDGED.lowHz && lowHz < JUDGED.highHz / 2;
  const band = isInJudged
    ? [Math.max(lowHz, JUDGED.lowHz), Math.min(highHz, JUDGED.highHz)]
    : [lowHz, highHz];
  const [firstBin, lastBin] = band.map((hertz) => Math.round((hertz * size) / sampleRate));
  const energyFrom = (response: Float32Array, first: number): number =>
    realFft(faded(excerpt(response, first, length), toFrames(LEAD_SECONDS.least)), size)
      .subarray(2 * firstBin, 2 * lastBin + 2)
      .reduce((sum, value) => sum + value * value, 0);
  return {
    onsetFrame,
    leadFrames,
    onsetFrames: responses.map((response, microphone) => crossing(response, peaks[microphone].height)),
    signal: responses.map((response) => energyFrom(response, onsetFrame - toFrames(LEAD_SECONDS.least))),
    // Before the sound there may be a harmonic, and at the end reverberation, so the quieter of the two is taken.
    noise: responses.map((response) =>
      Math.min(
        energyFrom(response, Math.max(0, onsetFrame - leadFrames - length)),
        energyFrom(response, response.length - length),
      ),
    ),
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
  return excerpt(response, first, length).map(
    (value, frame) =>
      value * smoothStep(frame, opens, opens + 0.7 * leadFrames) * smoothStep(frame, length, 0.95 * length),
  );
}
