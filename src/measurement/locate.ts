import { excerpt } from "../math/samples.ts";
import { nextPowerOfTwo, smoothStep } from "../math/scalar.ts";
import { filterEach, inverseSweep, type Recording } from "./deconvolve.ts";
import { SPREAD_SECONDS, type SweepPlan } from "./plan.ts";

const BIN_SECONDS = 0.002;
const MAX_DRIFT = 0.002;
/** Room for a dropout, so that it is reported as one and not as a missing sweep. */
const SLIP_SECONDS = 0.06;
/** How far a sweep's pulse must stand above the recording's usual level, in power. */
const LEAST_PROMINENCE = 10;
/** Anything this far below the strongest pulse is no sweep, even in a recording with no noise. */
const LEAST_SHARE = 1e-6;
const MAX_CANDIDATES = 400;
/** A sweep's pulse rises out of quiet by this much, in power. Speech and knocks are smeared, and do not. */
const SHARP = { rise: 15, fromSeconds: 0.08, toSeconds: 0.02 };

/** [bin]: the recording's energy once each sweep is squeezed into a pulse. Bin 0 is `leadFrames` before it begins. */
function pulseEnergy(
  plan: SweepPlan,
  { sampleRate, channels }: Recording,
  binFrames: number,
  leadFrames: number,
  onProgress: (fraction: number) => void,
): Float64Array {
  const sweepFrames = Math.ceil(plan.sweepSeconds * sampleRate);
  const size = nextPowerOfTwo(2 * sweepFrames);
  const hop = size - sweepFrames;
  const { driver } = plan.sweeps[0];
  const filter = inverseSweep(plan, driver, { startFrame: 0, framesPerSecond: sampleRate }, size);
  // Rumble and hiss are left out, where the driver has something between them.
  const { lowHz, highHz } = plan.swept[driver];
  const [from, to] = [Math.min(200, highHz / 8), Math.max(8000, 2 * lowHz)];
  for (let at = 0; at < filter.length; at++) {
    const hertz = ((at >> 1) * sampleRate) / size;
    filter[at] *= smoothStep(hertz, from / 2, from) * smoothStep(hertz, 1.5 * to, to);
  }
  const frames = leadFrames + channels[0].length;
  const energy = new Float64Array(Math.ceil(frames / binFrames));
  for (let first = 0; first < frames; first += hop) {
    onProgress(first / frames);
    const pieces = channels.map((samples) => excerpt(samples, first - leadFrames, size));
    for (const pulses of filterEach(pieces, filter, Math.min(hop, frames - first))) {
      for (let frame = 0; frame < pulses.length; frame++)
        energy[Math.floor((first + frame) / binFrames)] += pulses[frame] ** 2;
    }
  }
  return energy;
}

/** The bin with most energy within `reach` of `centre`, or −1 if those are all outside the recording. */
function peakNear(energy: Float64Array, centre: number, reach: number): number {
  let best = -1;
  const last = Math.min(energy.length - 1, centre + reach);
  for (let bin = Math.max(0, Math.round(centre - reach)); bin <= last; bin++) {
    if (best < 0 || energy[bin] > energy[best]) best = bin;
  }
  return best;
}

function isSharp(energy: Float64Array, bin: number): boolean {
  const [from, to] = [SHARP.fromSeconds, SHARP.toSeconds].map((seconds) =>
    Math.max(0, bin - Math.round(seconds / BIN_SECONDS)),
  );
  const before = energy.slice(from, to).sort();
  return energy[bin] > SHARP.rise * before[before.length >> 1];
}

export interface Location {
  /** Roughly where the first sweep's sound begins in the recording. Negative if the recording began after it. */
  startFrame: number;
  /** The same for each of the reference's sweeps, or undefined where it was not heard. */
  referenceFrames: (number | undefined)[];
  /** The same for the loudest sweep of any driver. */
  loudestFrame: number;
}

/** Each place where the plan's pattern of sweeps may lie, the likeliest first. */
function likelyLocations(
  plan: SweepPlan,
  recording: Recording,
  {
    onProgress = () => {},
    hasOtherSounds = false,
  }: { onProgress?: (fraction: number) => void; hasOtherSounds?: boolean },
): Location[] {
  const binFrames = Math.round(BIN_SECONDS * recording.sampleRate);
  const binsPerSecond = recording.sampleRate / binFrames;
  const leadFrames = Math.ceil(plan.sweepSeconds * recording.sampleRate);
  const energy = pulseEnergy(plan, recording, binFrames, leadFrames, onProgress);
  const strongest = energy.reduce((a, b) => Math.max(a, b), 0);
  // Digital silence around the sound says nothing of its noise.
  const sounding = energy.filter((value) => value > 1e-14 * strongest).sort();
  const floor = Math.max(LEAST_PROMINENCE * sounding[sounding.length >> 1], LEAST_SHARE * strongest);
  const isPulse = (bin: number): boolean => energy[bin] > floor && (!hasOtherSounds || isSharp(energy, bin));
  const candidates = [...energy.keys()]
    .filter((bin) => isPulse(bin) && peakNear(energy, bin, SPREAD_SECONDS * binsPerSecond) === bin)
    .sort((a, b) => energy[b] - energy[a])
    .slice(0, MAX_CANDIDATES);

  const { sweeps } = plan;
  const isReference = (turn: number): boolean => sweeps[turn].driver === sweeps[0].driver;
  const fits: { score: number; start: number; peaks: number[] }[] = [];
  for (const anchor of [sweeps[0], sweeps[sweeps.length - 1]]) {
    for (const bin of candidates) {
      const peaks = sweeps.map(({ startSeconds }, turn) => {
        const seconds = startSeconds - anchor.startSeconds;
        const reach = MAX_DRIFT * Math.abs(seconds) + (isReference(turn) ? SLIP_SECONDS : SPREAD_SECONDS);
        const peak = peakNear(energy, bin + seconds * binsPerSecond, reach * binsPerSecond);
        return peak >= 0 && isPulse(peak) ? peak : -1;
      });
      const score = peaks.reduce((sum, peak) => sum + (peak < 0 ? 0 : Math.log(energy[peak] / floor)), 0);
      const start = bin - (anchor.startSeconds - sweeps[0].startSeconds) * binsPerSecond;
      fits.push({ score, start, peaks });
    }
  }
  const toFrame = (bin: number): number => Math.round(bin) * binFrames - leadFrames;
  return fits
    .sort((a, b) => b.score - a.score)
    .map(({ start, peaks }) => {
      const references = peaks.filter((_, turn) => isReference(turn));
      // A sweep's own reverberation may fall where another was due, but is far weaker than the real thing. It is
      // never sharp, so where that was tested, a repeat that an echo canceller turned down can be kept.
      const least =
        (hasOtherSounds ? 1e-4 : 0.03) * Math.max(...references.map((peak) => (peak < 0 ? 0 : energy[peak])));
      return {
        startFrame: toFrame(start),
        loudestFrame: toFrame(peaks.reduce((a, b) => (a < 0 || energy[b] > energy[a] ? b : a))),
        referenceFrames: references.map((peak) =>
          peak >= 0 && energy[peak] > least ? toFrame(peak) : undefined,
        ),
      };
    });
}

/** Finds the plan's pattern of sweeps, wherever in the recording it is. */
export function locateSweeps(
  plan: SweepPlan,
  recording: Recording,
  onProgress: (fraction: number) => void,
): Location | undefined {
  return likelyLocations(plan, recording, { onProgress }).at(0);
}

/** The same, in a recording that may also hold speech and handling noise. */
export function locateAmongSounds(plan: SweepPlan, recording: Recording): Location | undefined {
  return likelyLocations(plan, recording, { hasOtherSounds: true }).at(0);
}

/** Finds each whole playing of the plan's sweeps, in order of time. */
export function locateEvery(plan: SweepPlan, recording: Recording): Location[] {
  const { sweeps, sweepSeconds } = plan;
  const spanSeconds = sweeps[sweeps.length - 1].startSeconds - sweeps[0].startSeconds + sweepSeconds;
  const found: Location[] = [];
  for (const location of likelyLocations(plan, recording, { hasOtherSounds: true })) {
    const overlaps = ({ startFrame }: Location): boolean =>
      Math.abs(startFrame - location.startFrame) < spanSeconds * recording.sampleRate;
    if (!location.referenceFrames.includes(undefined) && !found.some(overlaps)) found.push(location);
  }
  return found.sort((a, b) => a.startFrame - b.startFrame);
}
