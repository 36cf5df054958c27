import { LIMITS } from "../../limits.ts";
import { excerpt } from "../../math/samples.ts";
import { smoothStep } from "../../math/scalar.ts";
import type { SweepPlan } from "../plan.ts";
import { sweepLaw } from "../sweep.ts";
import type { Path } from "./path.ts";

/** Filters, and a microphone's digital edges, ring before their peak. */
const MOST_LEAD_SECONDS = 0.02;
const SINC_REACH = 16;

/** y(n) = x(n · step), by a sinc under a Hann window. */
function stretched(samples: Float32Array, step: number, frames: number): Float32Array {
  return new Float32Array(frames).map((_, frame) => {
    const position = frame * step;
    const whole = Math.floor(position);
    if (position === whole) return samples[whole] ?? 0;
    const sine = Math.sin(Math.PI * (position - whole)) / Math.PI;
    let sum = 0;
    for (let tap = 1 - SINC_REACH; tap <= SINC_REACH; tap++) {
      const away = position - whole - tap;
      const window = 0.5 + 0.5 * Math.cos((Math.PI * away) / SINC_REACH);
      sum += ((samples[whole + tap] ?? 0) * (tap % 2 ? -sine : sine) * window) / away;
    }
    return sum;
  });
}

/**
 * [driver]: the responses under one window, so that their ratio is kept, and on the player's clock, by which the
 * filters will run. At 100 ppm, an echo after 0.25 s would otherwise be 25 µs out.
 */
export function cutPaths(
  plan: SweepPlan,
  paths: Path[],
  driftPpm: number,
): { sampleRate: number; responses: Float32Array[] } {
  const { sampleRate } = paths[0];
  // The second harmonic's response comes L ln 2 early.
  const lead = Math.round(
    Math.min(MOST_LEAD_SECONDS, 0.5 * Math.LN2 * sweepLaw(plan).riseSeconds) * sampleRate,
  );
  const heard = paths.some(({ isHeard }) => isHeard) ? paths.filter(({ isHeard }) => isHeard) : paths;
  const onsets = heard.map(({ onsetFrame }) => Math.round(onsetFrame));
  const first = Math.min(...onsets) - lead;
  const length = Math.max(...onsets) - first + Math.round(plan.responseSeconds * sampleRate);
  const times = sampleRate < LIMITS.minSampleRateHz ? 2 : 1;
  const responses = paths.map(({ response }) =>
    stretched(excerpt(response, first, length), (1 + 1e-6 * driftPpm) / times, times * length).map(
      (value, frame) =>
        (value / times) *
        smoothStep(frame / times, 0, lead / 2) *
        smoothStep(frame / times, length, 0.95 * length),
    ),
  );
  return { sampleRate: times * sampleRate, responses };
}
