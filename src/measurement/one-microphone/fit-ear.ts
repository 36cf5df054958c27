import { inverseRealFft, minimumPhase } from "../../math/fft.ts";
import { applyDelay, type FrequencyGrid } from "../../math/frequency-grid.ts";
import { indices } from "../../math/samples.ts";
import { mean } from "../../math/scalar.ts";
import {
  addConjugateProduct,
  multiplyByGains,
  multiplySpectrum,
  powerOf,
  scaleInPlace,
  smoothByOctaves,
} from "../../math/spectrum.ts";

/** One speaker at one ear. Spectra are [bin][re, im], with the path's own onset at time zero. */
export interface FittedPath {
  direct: Float64Array;
  model: Float64Array;
  /** [bin]: 1 where the speaker was swept. */
  swept: Float64Array;
  /** [bin]: 1 where it was also measured well. */
  trusted: Float64Array;
}

/** For every path, direct · `factor` ≈ gain · model, delayed by its lag. */
export interface EarFit {
  /** [bin][re, im]: undoes the microphone. It is common to the paths, so their ratios stay as measured. */
  factor: Float64Array;
  /** [driver], with a geometric mean of 1. */
  gains: number[];
  /** [driver] */
  lagsSeconds: number[];
}

const SMOOTHING_OCTAVES = { level: 0.5, phase: 1 };
/** A microphone's edges turn its phase within its band, so they are followed this far down, in power. */
const EDGE_FLOOR = 1e-5;
/** Above this, one head says little about the level and timing of another. */
const COMPARED_HZ = 4000;
/** An onset is no further than this from the true arrival. */
const REACH = { seconds: 0.0005, periods: 0.5 };

const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);

/** [bin]: where a path's level and timing are compared with the model's. */
function comparedPart({ trusted }: FittedPath, { frequenciesHz }: FrequencyGrid): Float64Array {
  const topHz = Math.max(COMPARED_HZ, 2 * frequenciesHz[trusted.findIndex((weight) => weight > 0.5)]);
  return trusted.map((weight, bin) => (frequenciesHz[bin] <= topHz ? weight : 0));
}

/** How much louder `spectrum` is than `reference`, with each octave of `weights` counting alike. */
export function gainOver(spectrum: Float64Array, reference: Float64Array, weights: Float64Array): number {
  const [power, referencePower] = [spectrum, reference].map((of) =>
    powerOf(of).reduce((sum, value, bin) => sum + (value * weights[bin]) / (bin + 1), 0),
  );
  return Math.sqrt(power / referencePower);
}

/** The minimum-phase filter whose gain is √(Σ |gain · model|² / Σ |direct|²), both smoothed. */
function equaliserFor(paths: FittedPath[], gains: number[]): Float64Array {
  const [heard, wanted] = [0, 1].map(() => new Float64Array(paths[0].swept.length));
  paths.forEach(({ direct, model, swept }, driver) => {
    const [directPower, modelPower] = [powerOf(direct), powerOf(model)];
    swept.forEach((weight, bin) => {
      heard[bin] += weight * directPower[bin];
      wanted[bin] += weight * modelPower[bin] * gains[driver] ** 2;
    });
  });
  const [smoothHeard, smoothWanted] = [heard, wanted].map((power) =>
    smoothByOctaves(power, SMOOTHING_OCTAVES.level),
  );
  const [heardFloor, wantedFloor] = [smoothHeard, smoothWanted].map((power) => EDGE_FLOOR * largest(power));
  return minimumPhase(
    smoothHeard.map((power, bin) => Math.sqrt((smoothWanted[bin] + wantedFloor) / (power + heardFloor))),
  );
}

function times(spectrum: Float64Array, factor: Float64Array): Float64Array {
  const product = spectrum.slice();
  multiplySpectrum(product, factor);
  return product;
}

/** [upright, inverted]: the peak of the cross-correlation near time zero, refined by a parabola. */
function matchesOf(
  heard: Float64Array,
  model: Float64Array,
  weights: Float64Array,
  { frequenciesHz }: FrequencyGrid,
): { seconds: number; height: number }[] {
  const cross = new Float64Array(heard.length);
  addConjugateProduct(cross, model, heard);
  multiplyByGains(cross, weights);
  const correlation = inverseRealFft(cross);
  const sampleRate = frequenciesHz[1] * correlation.length;
  const topHz = frequenciesHz[weights.findLastIndex((weight) => weight > 0)];
  const reach = Math.ceil(Math.max(REACH.seconds, REACH.periods / topHz) * sampleRate);
  const lags = indices(2 * reach + 1).map((step) => step - reach);
  return [1, -1].map((sign) => {
    const at = (lag: number): number => sign * (correlation.at(lag) ?? 0);
    const best = lags.reduce((a, b) => (at(b) > at(a) ? b : a));
    const [before, height, after] = [at(best - 1), at(best), at(best + 1)];
    const between = Math.abs(best) < reach ? (before - after) / (2 * (before - 2 * height + after)) || 0 : 0;
    return { seconds: (best + between) / sampleRate, height };
  });
}

/** [bin][re, im], of size 1: the smoothed phase of Σ model · heard*. It holds the polarity, and any excess phase. */
function phaseCorrection(cross: Float64Array): Float64Array {
  const [re, im] = [0, 1].map((part) =>
    smoothByOctaves(
      Float64Array.from({ length: cross.length / 2 }, (_, bin) => cross[2 * bin + part]),
      SMOOTHING_OCTAVES.phase,
    ),
  );
  return cross.map((_, at) => (at % 2 ? Math.sin : Math.cos)(Math.atan2(im[at >> 1], re[at >> 1])));
}

/** Finds the one factor that brings an ear's direct sound to the model. Every path must have a trusted part. */
export function fitEar(paths: FittedPath[], grid: FrequencyGrid): EarFit {
  const compared = paths.map((path) => comparedPart(path, grid));
  // The speakers' own levels are found first. Otherwise a louder speaker would turn down the ear nearer to it.
  const rough = equaliserFor(
    paths,
    paths.map(() => 1),
  );
  const levels = paths.map(({ direct, model }, at) => gainOver(times(direct, rough), model, compared[at]));
  const meanLevel = Math.exp(mean(levels.map(Math.log)));
  const gains = levels.map((level) => level / meanLevel);

  const factor = equaliserFor(paths, gains);
  const heard = paths.map(({ direct }) => times(direct, factor));
  const matches = paths.map(({ model }, at) => matchesOf(heard[at], model, compared[at], grid));
  const [upright, inverted] = [0, 1].map((sign) => mean(matches.map((match) => match[sign].height)));
  const lagsSeconds = matches.map((match) => match[inverted > upright ? 1 : 0].seconds);

  const cross = new Float64Array(factor.length);
  paths.forEach(({ model, swept }, at) => {
    const wanted = model.slice();
    applyDelay(wanted, grid, lagsSeconds[at]);
    multiplyByGains(wanted, swept);
    scaleInPlace(wanted, gains[at]);
    addConjugateProduct(cross, heard[at], wanted);
  });
  multiplySpectrum(factor, phaseCorrection(cross));
  return { factor, gains, lagsSeconds };
}
