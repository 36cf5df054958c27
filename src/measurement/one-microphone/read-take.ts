import { excerpt } from "../../math/samples.ts";
import { type Clock, fitClock } from "../clock.ts";
import { deconvolve, framesBefore, type Recording } from "../deconvolve.ts";
import type { SweepPlan } from "../plan.ts";
import { findGlitch, type Glitch } from "../recording-checks.ts";
import { type Path, readPath } from "./path.ts";
import { type Agreement, compareRepeats } from "./repeats.ts";

/** All that one channel says, before it is judged. */
export interface Reading extends Agreement {
  clock: Clock;
  latencySeconds: number;
  /** [driver] */
  paths: Path[];
  glitches: Glitch[];
}

/** The stretch of a recording from the first sweep's start until the last has died away. */
export function sweptPart(
  plan: SweepPlan,
  samples: Float32Array,
  sampleRate: number,
  startFrame: number,
): Float32Array {
  const { sweeps, sweepSeconds } = plan;
  const seconds = sweeps[sweeps.length - 1].startSeconds - sweeps[0].startSeconds + sweepSeconds;
  return excerpt(samples, startFrame, Math.round(seconds * sampleRate));
}

/** `recording` has one channel, and `referenceFrames` say roughly where the reference's sweeps are in it. */
export function readTake(plan: SweepPlan, recording: Recording, referenceFrames: number[]): Reading {
  const { sampleRate } = recording;
  const clock = fitClock(plan, recording, referenceFrames);
  const swept = plan.sweeps.map(({ driver }, turn) =>
    readPath(plan, deconvolve(plan, driver, recording, clock.placings[turn])[0], sampleRate),
  );
  const sweepsOf = (driver: number): Path[] => swept.filter((_, turn) => plan.sweeps[turn].driver === driver);
  const repeats = plan.sweeps.flatMap(({ driver, startSeconds }, turn) =>
    driver === plan.sweeps[0].driver
      ? [
          {
            path: swept[turn],
            playedSeconds: startSeconds,
            placedSeconds: clock.placings[turn].startFrame / sampleRate,
          },
        ]
      : [],
  );
  // An amplifier may still be waking during the first. The others lie around the other drivers' sweeps, so their
  // mean is the path as it was then, even if the head drifts.
  const later = repeats.slice(1).map(({ path }) => path.response);
  const mean = later[0].map(
    (_, frame) => later.reduce((sum, response) => sum + response[frame], 0) / later.length,
  );
  const glitches = plan.sweeps.flatMap(({ driver }, turn) => {
    const placing = clock.placings[turn];
    const startFrame = placing.startFrame + swept[turn].onsetFrame - framesBefore(sampleRate);
    return (turn > 0 && findGlitch(plan, driver, recording, 0, { ...placing, startFrame })) || [];
  });
  const onsetFrame = Math.min(
    swept[1].onsetFrame,
    ...swept.filter(({ isHeard }) => isHeard).map((path) => path.onsetFrame),
  );
  return {
    clock,
    latencySeconds:
      (clock.placings[0].startFrame + onsetFrame - framesBefore(sampleRate)) / sampleRate -
      plan.sweeps[0].startSeconds,
    paths: plan.swept.map((_, driver) =>
      driver === plan.sweeps[0].driver ? readPath(plan, mean, sampleRate) : sweepsOf(driver)[0],
    ),
    glitches,
    ...compareRepeats(repeats),
  };
}
