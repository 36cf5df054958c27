import { onsetSeconds } from "../../acoustics/rooms/room-onset.ts";
import { windowByFrequency } from "../../acoustics/rooms/room-window.ts";
import { EarfieldError } from "../../errors.ts";
import { blendPoses, CENTRED_POSE, type Pose } from "../../geometry/pose.ts";
import type { LoadOptions } from "../../load/load-options.ts";
import { inverseRealFft } from "../../math/fft.ts";
import { applyDelay, type FrequencyGrid, fftGrid } from "../../math/frequency-grid.ts";
import { excerpt } from "../../math/samples.ts";
import { mean, nextPowerOfTwo, smoothStep } from "../../math/scalar.ts";
import { addScaled, multiplyByGains, multiplySpectrum } from "../../math/spectrum.ts";
import { createSpectrumSampler } from "../../math/spectrum-sampler.ts";
import { DIRECT_CYCLES } from "../../rig/profiles.ts";
import type { Rig } from "../../rig/rig.ts";
import { faded } from "../lag.ts";
import type { SweepPlan } from "../plan.ts";
import type { AnalysedTake } from "./analysed-take.ts";
import { loadEarModel, type ModelledPath } from "./ear-model.ts";
import { type FittedPath, fitEar, gainOver } from "./fit-ear.ts";

export type EarResponses = Pick<AnalysedTake, "sampleRate" | "responses" | "bandHz" | "pose">;
type Weights = Pick<FittedPath, "swept" | "trusted">;

/** One speaker at one ear, without the microphone. */
interface JoinedPath {
  /** [bin][re, im], with the arrival at time zero. */
  spectrum: Float64Array;
  arrivalSeconds: number;
}

/** Silence before the first sound, for the hand-over to ring in. */
const LEAD_SECONDS = 0.02;
/** Long enough for the direct sound to show a microphone's lower edge. */
const LONGEST_DIRECT_SECONDS = 0.05;
/** The ratio of frequencies over which the model takes over. */
const HAND_OVER = 1.3;

const rising = (hertz: number, toHz: number): number => smoothStep(hertz, toHz / HAND_OVER, toHz);
const falling = (hertz: number, fromHz: number): number => smoothStep(hertz, fromHz * HAND_OVER, fromHz);

/** [driver]. Both ears share one band, so that no frequency has one ear measured and the other modelled. */
function weightsOf(plan: SweepPlan, takes: EarResponses[], { frequenciesHz }: FrequencyGrid): Weights[] {
  const fromHz = Math.max(...takes.map(({ bandHz }) => bandHz[0]));
  // Above its band a recording may hold nothing at all, so that hand-over lies within it.
  const toHz = Math.min(...takes.map(({ bandHz }) => bandHz[1])) / HAND_OVER;
  return plan.swept.map(({ lowHz, highHz }) => {
    const swept = frequenciesHz.map((hz) => rising(hz, lowHz) * falling(hz, highHz));
    const trusted = frequenciesHz.map((hz, bin) => swept[bin] * rising(hz, fromHz) * falling(hz, toHz));
    return { swept, trusted };
  });
}

/** A take's paths, each with its onset at time zero. */
function heardPaths(
  plan: SweepPlan,
  { sampleRate, responses }: EarResponses,
  grid: FrequencyGrid,
): { whole: Float64Array; direct: Float64Array; seconds: number }[] {
  const sample = createSpectrumSampler(grid, sampleRate, responses[0].length);
  return responses.map((response, driver) => {
    const seconds = onsetSeconds([response], [0], sampleRate, plan.swept[driver].highHz);
    const early = windowByFrequency(
      response,
      seconds * sampleRate,
      sampleRate,
      DIRECT_CYCLES,
      LONGEST_DIRECT_SECONDS,
    );
    const [whole, direct] = [response, excerpt(early, 0, response.length)].map((taps) => {
      const spectrum = sample(taps);
      applyDelay(spectrum, grid, -seconds);
      return spectrum;
    });
    return { whole, direct, seconds };
  });
}

/** [driver]. `held` is the model where the head was for this take, and `seated` where it is to be. */
function joinEar(
  heard: ReturnType<typeof heardPaths>,
  held: ModelledPath[],
  seated: ModelledPath[],
  weights: Weights[],
  grid: FrequencyGrid,
): JoinedPath[] {
  const fitted = [...weights.keys()].filter((driver) => weights[driver].trusted.includes(1));
  if (fitted.length === 0) {
    throw new EarfieldError(
      'The microphone measured none of the speakers\' bands well. Use another microphone, or check each "band" in the rig.',
    );
  }
  const { factor, gains, lagsSeconds } = fitEar(
    fitted.map((at) => ({ direct: heard[at].direct, model: held[at].spectrum, ...weights[at] })),
    grid,
  );
  // What the speakers share is the take's own delay. What is left of each belongs to the room.
  const lateSeconds = fitted.map(
    (driver, at) => heard[driver].seconds + lagsSeconds[at] - held[driver].arrivalSeconds,
  );
  const takeSeconds = mean(lateSeconds);
  return seated.map((model, driver) => {
    const at = fitted.indexOf(driver);
    if (at < 0) return model;
    const { whole, direct } = heard[driver];
    const { trusted } = weights[driver];
    // The direct sound follows the head. Echoes come from all round, so they are best left where they were.
    const movedSeconds = model.arrivalSeconds - held[driver].arrivalSeconds;
    const spectrum = whole.slice();
    addScaled(spectrum, direct, -1);
    applyDelay(spectrum, grid, -movedSeconds);
    addScaled(spectrum, direct, gainOver(model.spectrum, held[driver].spectrum, trusted));
    multiplySpectrum(spectrum, factor);
    applyDelay(spectrum, grid, -lagsSeconds[at]);
    // trusted · measured + (1 − trusted) · gain · model
    addScaled(spectrum, model.spectrum, -gains[at]);
    multiplyByGains(spectrum, trusted);
    addScaled(spectrum, model.spectrum, gains[at]);
    return { spectrum, arrivalSeconds: model.arrivalSeconds + lateSeconds[at] - takeSeconds };
  });
}

/**
 * Joins the left ear's responses and the right's into [driver][ear], at the plan's rate. If they have poses, `seat`
 * is midway between those, and both ears are brought to it.
 */
export async function joinResponses(
  plan: SweepPlan,
  takes: [left: EarResponses, right: EarResponses],
  rig: Rig,
  options: LoadOptions = {},
): Promise<{ responses: Float32Array[][]; seat?: Pose }> {
  const { sampleRate } = plan;
  const seconds = Math.max(...takes.map((take) => take.responses[0].length / take.sampleRate));
  const taps = Math.round((seconds + LEAD_SECONDS) * sampleRate);
  const grid = fftGrid(nextPowerOfTwo(1.5 * taps), sampleRate);
  const modelAt = await loadEarModel(rig, grid, sampleRate, options);
  const known = takes[0].pose ?? takes[1].pose;
  const poses = takes.map(({ pose }) => pose ?? known ?? CENTRED_POSE);
  const seat = blendPoses(poses[0], poses[1], 0.5);
  const weights = weightsOf(plan, takes, grid);
  const ears = takes.map((take, ear) =>
    joinEar(heardPaths(plan, take, grid), modelAt(ear, poses[ear]), modelAt(ear, seat), weights, grid),
  );
  const firstSeconds = Math.min(...ears.flat().map(({ arrivalSeconds }) => arrivalSeconds));
  const responses = plan.swept.map((_, driver) =>
    ears.map((paths) => {
      const { spectrum, arrivalSeconds } = paths[driver];
      applyDelay(spectrum, grid, LEAD_SECONDS + arrivalSeconds - firstSeconds);
      const response = Float32Array.from(inverseRealFft(spectrum).subarray(0, taps));
      return faded(response, 0.5 * LEAD_SECONDS * sampleRate);
    }),
  );
  return { responses, ...(known && { seat }) };
}
