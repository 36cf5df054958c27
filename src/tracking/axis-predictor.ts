import { clamp } from "../math/scalar.ts";

/** How far a head can go along one axis, in that axis's unit. */
export interface AxisLimits {
  /** Per second squared. */
  acceleration: number;
  /** The furthest that a prediction may run from the last sample. */
  lead: number;
}

/** Every model is judged on how well it predicts this far ahead, which is a typical total delay. */
const TRIAL_SECONDS = 0.07;
const SCORE_MEMORY_SECONDS = 0.6;

/** A fading-memory polynomial filter (Morrison 1969). Order 0 only smooths, 1 has speed, 2 has acceleration. */
interface Model {
  order: 0 | 1 | 2;
  memorySeconds: number;
}

const MODELS: Model[] = [
  ...[0.01, 0.08, 0.4].map((memorySeconds): Model => ({ order: 0, memorySeconds })),
  ...[0.04, 0.08, 0.16].map((memorySeconds): Model => ({ order: 1, memorySeconds })),
  ...[0.025, 0.05, 0.1, 0.17, 0.3].map((memorySeconds): Model => ({ order: 2, memorySeconds })),
];

interface Motion {
  value: number;
  speed: number;
  acceleration: number;
}

const extrapolate = ({ value, speed, acceleration }: Motion, seconds: number): number =>
  value + seconds * (speed + (seconds * acceleration) / 2);

interface Gains {
  g: number;
  h: number;
  k: number;
}

/** The critically damped g-h-k gains (Brookner 1998), with θ = e^(−step / memory). */
function gainsOf({ order, memorySeconds }: Model, stepSeconds: number): Gains {
  const theta = Math.exp(-stepSeconds / memorySeconds);
  const fresh = 1 - theta;
  if (order === 0) return { g: fresh, h: 0, k: 0 };
  if (order === 1) return { g: 1 - theta * theta, h: fresh * fresh, k: 0 };
  return { g: 1 - theta * theta * theta, h: 1.5 * fresh * fresh * (1 + theta), k: fresh * fresh * fresh };
}

function correct(
  motion: Motion,
  { g, h, k }: Gains,
  sample: number,
  stepSeconds: number,
  limits: AxisLimits,
): Motion {
  const expected = extrapolate(motion, stepSeconds);
  const surprise = sample - expected;
  return {
    value: expected + g * surprise,
    speed: motion.speed + stepSeconds * motion.acceleration + (h * surprise) / stepSeconds,
    acceleration: clamp(
      motion.acceleration + (k * surprise) / (stepSeconds * stepSeconds),
      -limits.acceleration,
      limits.acceleration,
    ),
  };
}

/**
 * Smooths and predicts one coordinate. No single filter suits both a still head on a noisy camera and a moving
 * one on a clean sensor, so a bank of them runs, weighted by their recent errors. There is nothing to tune.
 */
export class AxisPredictor {
  /** The models' states at recent samples, oldest first. */
  private history: { seconds: number; motions: Motion[] }[];
  private squaredErrors = MODELS.map(() => 0);
  private lastSample: number;

  constructor(
    seconds: number,
    sample: number,
    private readonly limits: AxisLimits,
  ) {
    this.history = [{ seconds, motions: MODELS.map(() => ({ value: sample, speed: 0, acceleration: 0 })) }];
    this.lastSample = sample;
  }

  clone(): AxisPredictor {
    const copy = new AxisPredictor(0, this.lastSample, this.limits);
    copy.history = [...this.history];
    copy.squaredErrors = [...this.squaredErrors];
    return copy;
  }

  /** `seconds` must be later than the last sample's. */
  add(seconds: number, sample: number): void {
    const { history, squaredErrors } = this;
    while (history.length > 1 && seconds - history[1].seconds >= TRIAL_SECONDS) history.shift();
    const [trial] = history;
    const latest = history[history.length - 1];
    const stepSeconds = seconds - latest.seconds;
    const kept = Math.exp(-stepSeconds / SCORE_MEMORY_SECONDS);
    trial.motions.forEach((motion, model) => {
      const error = sample - extrapolate(motion, seconds - trial.seconds);
      squaredErrors[model] = kept * squaredErrors[model] + (1 - kept) * error * error;
    });
    const motions = latest.motions.map((motion, model) =>
      correct(motion, gainsOf(MODELS[model], stepSeconds), sample, stepSeconds, this.limits),
    );
    history.push({ seconds, motions });
    this.lastSample = sample;
  }

  /** The value expected `aheadSeconds` after the last sample. */
  predict(aheadSeconds: number): number {
    const { motions } = this.history[this.history.length - 1];
    const least = Math.min(...this.squaredErrors) + 1e-30;
    let lead = 0;
    let weights = 0;
    motions.forEach((motion, model) => {
      // Steep enough to pick a clear winner, and smooth so that a change of winner makes no step.
      const merit = least / (this.squaredErrors[model] + 1e-30);
      const weight = merit * merit * merit * merit * merit;
      lead += weight * (extrapolate(motion, aheadSeconds) - this.lastSample);
      weights += weight;
    });
    return this.lastSample + clamp(lead / weights, -this.limits.lead, this.limits.lead);
  }
}
