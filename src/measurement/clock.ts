import { excerpt } from "../math/samples.ts";
import { deconvolve, framesBefore, type Placing, type Recording } from "./deconvolve.ts";
import { faded, lagBetween } from "./lag.ts";
import type { SweepPlan } from "./plan.ts";

/** The part of the reference's response, around its peak, that is compared between its sweeps. */
const COMPARED_SECONDS = { before: 0.02, length: 0.06, fade: 0.01 };

export interface Clock {
  /** [sweep], each with the reference's own delay. */
  placings: Placing[];
  /** How much faster the recorder ran than the player. */
  driftPpm: number;
  /** The furthest that a reference sweep lay from where the two before it pointed. */
  slipSeconds: number;
  /** The lowest correlation between the reference's responses. */
  likeness: number;
}

/**
 * Times the reference's sweeps against one another, and draws straight lines between them. Drift smears them all
 * alike, so it does not bias their spacing. Two would give the drift; the third tells it from lost samples.
 */
export function fitClock(plan: SweepPlan, recording: Recording, roughFrames: number[]): Clock {
  const { sampleRate } = recording;
  const { driver } = plan.sweeps[0];
  const seconds = plan.sweeps.filter((sweep) => sweep.driver === driver).map((sweep) => sweep.startSeconds);
  const { before, length, fade } = COMPARED_SECONDS;
  const cut = (responses: Float32Array[], shift: number): Float32Array[] =>
    responses.map((response) => {
      const first = framesBefore(sampleRate) + shift - Math.round(before * sampleRate);
      return faded(excerpt(response, first, Math.round(length * sampleRate)), fade * sampleRate);
    });
  const [first, ...later] = roughFrames.map((startFrame) =>
    deconvolve(plan, driver, recording, { startFrame, framesPerSecond: sampleRate }),
  );
  const model = cut(first, 0);
  const lags = later.map((responses) => {
    // Cut again, so that the same part of each response is compared.
    const shift = Math.round(lagBetween(model, cut(responses, 0)).lagFrames);
    const { lagFrames, likeness } = lagBetween(model, cut(responses, shift));
    return { lagFrames: shift + lagFrames, likeness };
  });
  const frames = roughFrames.map((frame, at) => frame + (at > 0 ? lags[at - 1].lagFrames : 0));
  const rate = (from: number, to: number): number =>
    (frames[to] - frames[from]) / (seconds[to] - seconds[from]);
  const framesPerSecond = rate(0, frames.length - 1);
  const slips = seconds
    .slice(2)
    .map(
      (end, at) => (Math.abs(rate(at + 1, at + 2) - rate(at, at + 1)) * (end - seconds[at + 1])) / sampleRate,
    );
  return {
    placings: plan.sweeps.map(({ startSeconds }) => {
      const next = Math.max(
        1,
        seconds.findIndex((time) => time >= startSeconds),
      );
      const startFrame = frames[next] - (seconds[next] - startSeconds) * rate(next - 1, next);
      return { startFrame, framesPerSecond };
    }),
    driftPpm: 1e6 * (framesPerSecond / sampleRate - 1),
    slipSeconds: Math.max(...slips),
    likeness: Math.min(...lags.map(({ likeness }) => likeness)),
  };
}
