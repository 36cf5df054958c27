import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { smoothStep } from "../math/scalar.ts";
import type { SweepPlan } from "./plan.ts";

/** A crossover reaches a third of an octave past a speaker's band, so its sweep must still be heard there. */
const FADE_RATIO = Math.SQRT2;
const TOP_SHARE_OF_RATE = 0.49;
const END_FADE_SECONDS = 0.005;

/** The frequency at time t is startHz · e^(t / riseSeconds), the same for every driver. */
export function sweepLaw({ lowHz, highHz, sampleRate, sweepSeconds }: SweepPlan): {
  startHz: number;
  riseSeconds: number;
} {
  const startHz = lowHz / 2;
  const endHz = Math.min(highHz * FADE_RATIO, TOP_SHARE_OF_RATE * sampleRate);
  return { startHz, riseSeconds: sweepSeconds / Math.log(endHz / startHz) };
}

/** When, in its sweep, a driver plays at full level. */
export function fullLevelSeconds(plan: SweepPlan, driver: number): [from: number, to: number] {
  const { startHz, riseSeconds } = sweepLaw(plan);
  const { lowHz, highHz } = plan.swept[driver];
  return [riseSeconds * Math.log(lowHz / startHz), riseSeconds * Math.log(highHz / startHz)];
}

/**
 * Adds a driver's sweep, sin(2π f₀ L (e^(t/L) − 1)) (Farina 2000, AES 108th Convention, paper 5093), to `target`.
 * Being a formula, it can begin between two frames and be sampled by any clock, so nothing is ever resampled.
 */
export function addSweep(
  target: Float32Array | Float64Array,
  plan: SweepPlan,
  driver: number,
  { startFrame, framesPerSecond, gain = 1 }: { startFrame: number; framesPerSecond: number; gain?: number },
): void {
  const { startHz, riseSeconds } = sweepLaw(plan);
  const [from, to] = fullLevelSeconds(plan, driver);
  const fadeSeconds = riseSeconds * Math.log(FADE_RATIO);
  const opens = plan.swept[driver].lowHz > plan.lowHz ? Math.max(0, from - fadeSeconds) : 0;
  const aliases = riseSeconds * Math.log((0.5 * framesPerSecond) / startHz);
  const closed = Math.min(to + fadeSeconds, plan.sweepSeconds, aliases);
  const closes = Math.min(to, closed - END_FADE_SECONDS);
  const first = Math.max(0, Math.ceil(startFrame + opens * framesPerSecond));
  const end = Math.min(target.length, startFrame + closed * framesPerSecond);
  const radians = 2 * Math.PI * startHz * riseSeconds;
  for (let frame = first; frame < end; frame++) {
    const seconds = (frame - startFrame) / framesPerSecond;
    const fade = smoothStep(seconds, opens, from) * smoothStep(seconds, closed, closes);
    target[frame] += gain * plan.amplitude * fade * Math.sin(radians * (Math.exp(seconds / riseSeconds) - 1));
  }
}

/** Fills `blocks`, one for each driver, with the plan's sound from `firstFrame` on. */
export function fillSweeps(plan: SweepPlan, firstFrame: number, blocks: Float32Array[]): void {
  for (const block of blocks) block.fill(0);
  for (const { driver, startSeconds } of plan.sweeps) {
    const { gain, delaySeconds } = plan.swept[driver];
    const startFrame = (startSeconds + delaySeconds) * plan.sampleRate - firstFrame;
    addSweep(blocks[driver], plan, driver, { startFrame, framesPerSecond: plan.sampleRate, gain });
  }
}

/** [driver][frame], with any trim, delay and polarity. Play each on its channel in `plan.channels`. */
export function sweepSignals(plan: SweepPlan): Float32Array<ArrayBuffer>[] {
  if (plan.drivers * plan.frames > LIMITS.maxRecordingSamples) {
    throw new EarfieldError(
      `Sweeps for ${plan.drivers} drivers are too long to hold in memory. Shorten them, or write them to a file with \`earfield sweep\`.`,
    );
  }
  const signals = plan.swept.map(() => new Float32Array(plan.frames));
  fillSweeps(plan, 0, signals);
  return signals;
}
