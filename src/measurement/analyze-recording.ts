import { EarfieldError } from "../errors.ts";
import type { Pose } from "../geometry/pose.ts";
import { LIMITS } from "../limits.ts";
import { energyOf } from "../math/samples.ts";
import { cutResponse, findArrival } from "./arrival.ts";
import { fitClock } from "./clock.ts";
import { deconvolve, framesBefore, type Recording } from "./deconvolve.ts";
import { type Location, locateSweeps } from "./locate.ts";
import type { SweepPlan } from "./plan.ts";
import { findCopies, findGlitch, peakLevel } from "./recording-checks.ts";
import {
  fatal,
  judgeLevels,
  judgeSides,
  judgeSteadiness,
  type Problem,
  type Verdict,
  verdictOf,
} from "./verdict.ts";

export interface Measurement {
  /** The recording's sample rate, or the plan's for takes with one microphone. */
  sampleRate: number;
  /** [driver][microphone], of one length, with one time origin and one gain. Silent if the sweeps were not all there. */
  responses: Float32Array[][];
  /** How much later the earliest sound is in the recording than in the sweeps. */
  latencySeconds: number;
  /** How much faster the recorder's clock ran than the player's. */
  driftPpm: number;
  verdict: Verdict;
  /** From one microphone: every usable take as it was heard, with a response for each driver and its good band. */
  takes?: {
    ear: "left" | "right";
    pose?: Pose;
    sampleRate: number;
    bandHz: number[];
    responses: Float32Array[];
  }[];
  /** From takes with poses: where the head is in `responses`, relative to the rig's seat. */
  seat?: Pose;
}

/** The sweeps are found and timed in the loudest microphones. More would only take longer. */
const TIMING_MICROPHONES = 2;
/** Roughly how much of the work that is. */
const TIMING_SHARE = 0.6;

/** Refuses what is too large, before memory is taken for it. */
export function checkRecordingSize(
  plan: SweepPlan,
  sampleRate: number,
  microphones: number,
  frames: number,
  minSampleRateHz: number = LIMITS.minSampleRateHz,
): void {
  const { maxSampleRateHz, maxControlPoints, maxRecordingSamples, maxSofaSamples } = LIMITS;
  if (!(sampleRate >= minSampleRateHz && sampleRate <= maxSampleRateHz)) {
    throw new EarfieldError(
      `The recording is sampled at ${sampleRate} Hz. Record at ${minSampleRateHz} to ${maxSampleRateHz} Hz.`,
    );
  }
  if (microphones < 1 || microphones > maxControlPoints)
    throw new EarfieldError(`The recording has ${microphones} channels. Give 1 to ${maxControlPoints}.`);
  if (microphones * frames > maxRecordingSamples) {
    throw new EarfieldError(
      `The recording holds more than ${maxRecordingSamples} samples over all its channels. Trim it, or use shorter sweeps.`,
    );
  }
  if (plan.drivers * microphones * plan.responseSeconds * sampleRate > maxSofaSamples) {
    throw new EarfieldError(
      `The responses of ${plan.drivers} drivers at ${microphones} microphones would pass ${maxSofaSamples} samples. Keep a shorter response.`,
    );
  }
}

export function checkRecording(
  plan: SweepPlan,
  { sampleRate, channels }: Recording,
  minSampleRateHz?: number,
): void {
  if (plan.version !== 1)
    throw new EarfieldError(
      `The sweep plan has version ${plan.version}, not 1. Make it again with planSweeps.`,
    );
  checkRecordingSize(plan, sampleRate, channels.length, channels[0]?.length ?? 0, minSampleRateHz);
  if (channels.some(({ length }) => length !== channels[0].length))
    throw new EarfieldError("The recording's channels differ in length. Give those of one recording.");
  if (!channels.every((samples) => Number.isFinite(energyOf(samples))))
    throw new EarfieldError("The recording holds NaN or infinite samples. Record it again.");
}

/** Why the sweeps cannot all be read from the recording, if they cannot. */
export function whatIsMissing(
  plan: SweepPlan,
  { sampleRate, channels }: Recording,
  location?: Location,
): string | undefined {
  const { sweeps, sweepSeconds, responseSeconds } = plan;
  const recordedSeconds = channels[0].length / sampleRate;
  const neededSeconds = sweeps[sweeps.length - 1].startSeconds - sweeps[0].startSeconds + sweepSeconds;
  const heard = location?.referenceFrames.filter((frame) => frame !== undefined) ?? [];
  if (recordedSeconds < neededSeconds) {
    return `The recording lasts ${recordedSeconds.toFixed(1)} s, and the sweeps ${(plan.frames / plan.sampleRate).toFixed(1)} s. Record from before they begin until a second after they end.`;
  }
  if (location && heard.length >= 2) {
    const last = location.referenceFrames.at(-1);
    const endSeconds =
      last === undefined
        ? location.startFrame / sampleRate + neededSeconds
        : last / sampleRate + sweepSeconds;
    if (location.startFrame < 0)
      return "The recording began after the first sweep did. Start recording first, then play.";
    if (endSeconds + responseSeconds / 2 > recordedSeconds)
      return "The recording stops before the last sweep has died away. Record until a second after it ends.";
    if (heard.length === location.referenceFrames.length) return undefined;
  }
  const reference = `driver ${sweeps[0].driver + 1}`;
  return heard.length === 0
    ? "No sweep was found in the recording. Check that the drivers play, that the right input is recorded, and that the sweeps were made with the same rig and options."
    : `The sweeps of ${reference}, which time the rest, were not all found where they belong. Check that it plays, that playback did not stall, and that the sweeps were made with the same rig and options.`;
}

/**
 * Turns a recording of a plan's sweeps into impulse responses, and says how far to trust them. A poor recording
 * gives an `unusable` verdict. Only malformed or oversized input throws.
 *
 * @example
 * ```ts
 * import { analyzeRecording, planSweeps, sweepSignals } from "earfield/measure";
 *
 * const plan = planSweeps({ sampleRate: 48000, drivers: 2, sweepSeconds: 0.5 });
 * const [left, right] = sweepSignals(plan);
 * // In place of a recording, each ear hears all of one speaker and half of the other.
 * const channels = [left.map((x, n) => x + right[n] / 2), right.map((x, n) => x + left[n] / 2)];
 * console.log(analyzeRecording(plan, { sampleRate: 48000, channels }).verdict.grade); // Prints: good
 * ```
 */
export function analyzeRecording(
  plan: SweepPlan,
  recording: Recording,
  onProgress?: (fraction: number) => void,
): Measurement {
  checkRecording(plan, recording);
  const { sampleRate, channels } = recording;
  const responseFrames = Math.round(plan.responseSeconds * sampleRate);
  const energies = channels.map(energyOf);
  const levels = channels.map(peakLevel);
  const peak = Math.max(...levels.map((level) => level.peak));
  const isClipped = levels.some((level) => level.isClipped);
  const problems: Problem[] = [];
  if (isClipped)
    problems.push(
      fatal("The recording is clipped. Lower the microphones' gain or the volume by 6 dB or more."),
    );

  const loudest = [...channels.keys()].sort((a, b) => energies[b] - energies[a]).slice(0, TIMING_MICROPHONES);
  const timing = { sampleRate, channels: loudest.map((microphone) => channels[microphone]) };
  const location = locateSweeps(plan, timing, (fraction) => onProgress?.(TIMING_SHARE * fraction));
  const missing = whatIsMissing(plan, recording, location);
  if (missing || !location) {
    return {
      sampleRate,
      responses: plan.swept.map(() => channels.map(() => new Float32Array(responseFrames))),
      latencySeconds: 0,
      driftPpm: 0,
      verdict: verdictOf([...problems, fatal(missing ?? "")], { signalToNoiseDb: 0, peak, isClipped }),
    };
  }

  const clock = fitClock(plan, timing, location.referenceFrames as number[]);
  const before = framesBefore(sampleRate);
  const heard = plan.swept.map((_, driver) => {
    onProgress?.(TIMING_SHARE + ((1 - TIMING_SHARE) * driver) / plan.drivers);
    // The reference's second sweep is used: an amplifier may still be waking during its first.
    const placing =
      clock.placings[plan.sweeps.findIndex((sweep, turn) => turn > 0 && sweep.driver === driver)];
    const responses = deconvolve(plan, driver, recording, placing);
    const arrival = findArrival(plan, driver, responses, sampleRate);
    const arrives = { ...placing, startFrame: placing.startFrame + arrival.onsetFrame - before };
    const best = arrival.signal.indexOf(Math.max(...arrival.signal));
    return { responses, arrival, glitch: findGlitch(plan, driver, recording, best, arrives) };
  });
  const arrivals = heard.map(({ arrival }) => arrival);
  const { signalToNoiseDb, unheard, problems: levelProblems } = judgeLevels(arrivals);
  const copies = findCopies(channels);
  if (copies) {
    problems.push(
      fatal(
        `Channels ${copies[0] + 1} and ${copies[1] + 1} hold the same signal, so the input is mono. Choose a stereo input, with a channel for each microphone.`,
      ),
    );
  }
  const glitches = heard.flatMap(({ glitch }) => glitch ?? []);
  problems.push(...levelProblems, ...judgeSteadiness(clock, glitches, levelProblems.length > 0));
  problems.push(...judgeSides(plan, arrivals, sampleRate));

  const sounding = arrivals.filter(
    (_, driver) => !unheard.includes(driver) || unheard.length === plan.drivers,
  );
  const onsets = sounding.map(({ onsetFrame }) => onsetFrame);
  const first = Math.min(...sounding.map(({ onsetFrame, leadFrames }) => onsetFrame - leadFrames));
  const length = Math.max(...onsets) - first + responseFrames;
  const onsetSeconds = (clock.placings[0].startFrame + Math.min(...onsets) - before) / sampleRate;
  return {
    sampleRate,
    responses: heard.map(({ responses, arrival }) =>
      responses.map((response) => cutResponse(response, arrival, first, length)),
    ),
    latencySeconds: onsetSeconds - plan.sweeps[0].startSeconds,
    driftPpm: clock.driftPpm,
    verdict: verdictOf(problems, { signalToNoiseDb, peak, isClipped }),
  };
}
