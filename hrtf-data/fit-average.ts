// Usage: npx tsx hrtf-data/fit-average.ts PERSON.sofa...
import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { fromSpherical, toRadians } from "../src/geometry/vector.ts";
import { readSofa } from "../src/io/sofa.ts";
import { inverseRealFft, minimumPhase } from "../src/math/fft.ts";
import { applyDelay, fftGrid } from "../src/math/frequency-grid.ts";
import { indices } from "../src/math/samples.ts";
import { clamp, smoothStep } from "../src/math/scalar.ts";
import {
  addConjugateProduct,
  addScaled,
  multiplyByGains,
  multiplySpectrum,
  powerOf,
} from "../src/math/spectrum.ts";
import { centredEars, type Heard } from "./centred-person.ts";
import { encodeRings } from "./encode-rings.ts";

const SAMPLE_RATE = 44_100;
const FFT_SIZE = 512;
const TAPS = { count: 160, beforeCentre: 36, fadeIn: 8, fadeOut: 48 };
const DISTANCE_METRES = 1.47;
/** Measuring speakers and chambers give out beyond these, so the level is held there. */
const TRUSTED_HZ = { low: 250, high: 17_000 };
/** Over this range people cease to agree on any phase but the minimum. */
const AGREED_PHASE_HZ = { full: 4000, none: 8000 };
/** Leaves about 12 bits, which puts rounding some 30 dB below the deepest shadow. */
const STORED_GAIN = 1 / 8;

const GRID = fftGrid(FFT_SIZE, SAMPLE_RATE);
const BINS = GRID.frequenciesHz.length;

/** Rings every 10°. Speakers mostly stand near the horizon, which has a direction every 5°. */
const DIRECTIONS = indices(19).flatMap((ring) => {
  const elevationDeg = 10 * ring - 90;
  const count =
    Math.abs(elevationDeg) <= 10 ? 72 : Math.max(1, 2 * Math.round(18 * Math.cos(toRadians(elevationDeg))));
  return indices(count).map((step) => fromSpherical((360 * step) / count, elevationDeg, 1));
});

function* earsOf(people: HrirSet[]): Generator<Heard[]> {
  for (const set of people) yield* centredEars(set, DIRECTIONS, { grid: GRID, speedOfSound: 343 });
}

function phaseOnly(spectrum: Float64Array): Float64Array {
  multiplyByGains(
    spectrum,
    powerOf(spectrum).map((power) => 1 / Math.sqrt(power + 1e-30)),
  );
  return spectrum;
}

/** [direction]: the mean log magnitude with minimum phase, after the mean onset, at 0 dB in the bass. */
function meanResponses(people: HrirSet[]): Float64Array[] {
  const share = 1 / (2 * people.length);
  const logPowers = DIRECTIONS.map(() => new Float64Array(BINS));
  const onsetSeconds = new Float64Array(DIRECTIONS.length);
  for (const ear of earsOf(people)) {
    for (const [at, heard] of ear.entries()) {
      addScaled(logPowers[at], powerOf(heard.spectrum).map(Math.log), share);
      onsetSeconds[at] += share * heard.onsetSeconds;
    }
  }
  return logPowers.map((logPower, at) => {
    const spectrum = minimumPhase(
      GRID.frequenciesHz.map((frequencyHz) => {
        const bin = Math.round(clamp(frequencyHz, TRUSTED_HZ.low, TRUSTED_HZ.high) / GRID.stepHz);
        return DISTANCE_METRES * Math.exp(logPower[bin] / 2);
      }),
    );
    applyDelay(spectrum, GRID, onsetSeconds[at]);
    return spectrum;
  });
}

/**
 * [direction]: the circular mean of the phase that `means` leave unexplained. Cancelling needs only the ratio of two
 * directions at one ear, so whatever phase an ear has in all directions is taken out first.
 */
function remainingPhases(people: HrirSet[], means: Float64Array[]): Float64Array[] {
  const sums = DIRECTIONS.map(() => new Float64Array(2 * BINS));
  for (const ear of earsOf(people)) {
    const common = new Float64Array(2 * BINS);
    const remainders = ear.map(({ spectrum }, at) => {
      const remainder = new Float64Array(2 * BINS);
      addConjugateProduct(remainder, means[at], spectrum);
      addScaled(common, remainder, 1);
      return phaseOnly(remainder);
    });
    phaseOnly(common);
    for (const [at, remainder] of remainders.entries())
      addConjugateProduct(sums[at], common, remainder, 1 / (2 * people.length));
  }
  return sums;
}

/** Keeps a mean phase as far as people agree on it. In the bass it continues as a plain delay. */
function agreedPhase(circularMean: Float64Array): Float64Array {
  const lowBin = Math.round(TRUSTED_HZ.low / GRID.stepHz);
  const turn = new Float64Array(2 * BINS);
  for (const [bin, frequencyHz] of GRID.frequenciesHz.entries()) {
    const [real, imaginary] = circularMean.subarray(2 * Math.max(bin, lowBin));
    const trust = 1 - smoothStep(frequencyHz, AGREED_PHASE_HZ.full, AGREED_PHASE_HZ.none);
    const doubt = (1 - trust * Math.hypot(real, imaginary)) ** 4;
    const radians = Math.min(1, bin / lowBin) * Math.atan2(trust * imaginary, trust * real + doubt);
    turn.set([Math.cos(radians), Math.sin(radians)], 2 * bin);
  }
  return turn;
}

function tapsOf(spectrum: Float64Array): number[] {
  applyDelay(spectrum, GRID, TAPS.beforeCentre / SAMPLE_RATE, STORED_GAIN);
  const response = inverseRealFft(spectrum);
  return indices(TAPS.count).map(
    (tap) => response[tap] * smoothStep(tap, 0, TAPS.fadeIn) * smoothStep(TAPS.count - tap, 0, TAPS.fadeOut),
  );
}

const people: HrirSet[] = [];
for (const name of process.argv.slice(2)) people.push((await readSofa(await readFile(name), { name })).hrirs);
assert(people.length > 0, "Name the SOFA files of the people to average.");

const means = meanResponses(people);
const responses = new Float32Array(2 * DIRECTIONS.length * TAPS.count);
for (const [at, phase] of remainingPhases(people, means).entries()) {
  multiplySpectrum(means[at], agreedPhase(phase));
  responses.set(tapsOf(means[at]), 2 * at * TAPS.count);
}
const encoded = encodeRings({
  name: "average",
  sampleRate: SAMPLE_RATE,
  tapCount: TAPS.count,
  positions: Float64Array.from(DIRECTIONS.flat(), (part) => DISTANCE_METRES * part),
  responses,
  delaysSamples: new Float64Array(2 * DIRECTIONS.length),
});
await writeFile(new URL("average.bin", import.meta.url), encoded);
console.log(
  `Wrote average.bin: ${people.length} people, ${DIRECTIONS.length} directions, ${encoded.length} bytes.`,
);
