import { fromSpherical, toDegrees } from "../../geometry/vector.ts";
import { inverseRealFft, minimumPhase, realFft } from "../../math/fft.ts";
import { applyDelay, type FrequencyGrid, fftGrid } from "../../math/frequency-grid.ts";
import { clamp, nextPowerOfTwo } from "../../math/scalar.ts";
import { addScaled, multiplySpectrum, powerOf, scaleInPlace, smoothByOctaves } from "../../math/spectrum.ts";
import type { LoadedRig } from "../loaded-rig.ts";
import { createHead } from "../plant.ts";
import type { HrirSet } from "./hrir-set.ts";
import { responseOf } from "./hrir-shells.ts";

const DIRECTIONS = 64;
const GOLDEN_ANGLE_DEG = 137.508;
/** Measuring speakers give out beyond these, so the equaliser is held level there. */
const TRUSTED_HZ = { low: 100, high: 16_000 };
/** 20 dB either way. */
const MAX_GAIN = 10;
const POLARITY_HZ = 500;

/**
 * The minimum-phase filter, on `grid`, that flattens a head's mean power over all directions. It takes out what
 * the listener's own ear will add again, such as the canal's resonance, and leaves what depends on direction.
 */
export function diffuseFieldEqualiser(
  loaded: LoadedRig,
  listener: number,
  grid: Required<FrequencyGrid>,
): Float64Array {
  const { sampleRate, speedOfSound } = loaded.rig;
  const coarseSize = 2 * (grid.frequenciesHz.length - 1);
  const fineSize = Math.max(coarseSize, nextPowerOfTwo(0.02 * sampleRate));
  const fine = fftGrid(fineSize, sampleRate);
  const head = createHead(loaded, listener, { grid: fine, speedOfSound });
  const ears = [new Float64Array(fineSize + 2), new Float64Array(fineSize + 2)] as const;
  const power = new Float64Array(fine.frequenciesHz.length);
  const rangeMetres = 2;
  const aligned = new Float64Array(fineSize + 2);
  for (let index = 0; index < DIRECTIONS; index++) {
    const elevationDeg = toDegrees(Math.asin((2 * index + 1) / DIRECTIONS - 1));
    const arrivals = head.respond(fromSpherical(GOLDEN_ANGLE_DEG * index, elevationDeg, rangeMetres), ears);
    for (const ear of ears) addScaled(power, powerOf(ear), rangeMetres ** 2 / (2 * DIRECTIONS));
    applyDelay(ears[0], fine, -arrivals[0]);
    addScaled(aligned, ears[0], 1);
  }
  const smoothed = smoothByOctaves(power, 1 / 6);
  const topHz = Math.min(
    TRUSTED_HZ.high,
    0.4 * sampleRate,
    0.4 * (loaded.heads[listener]?.sampleRate ?? sampleRate),
  );
  const equaliser = minimumPhase(
    fine.frequenciesHz.map((frequencyHz) => {
      const bin = Math.round(clamp(frequencyHz, TRUSTED_HZ.low, topHz) / fine.stepHz);
      return clamp(1 / Math.sqrt(smoothed[bin]), 1 / MAX_GAIN, MAX_GAIN);
    }),
  );
  // Some heads were measured with inverted polarity.
  multiplySpectrum(aligned, equaliser);
  if (aligned[2 * Math.round(POLARITY_HZ / fine.stepHz)] < 0) scaleInPlace(equaliser, -1);
  return equaliser.filter((_, at) => (at >> 1) % (fineSize / coarseSize) === 0);
}

/** Majdak et al. 2013: 5.33 ms, with 0.5 ms of fade in and 1 ms of fade out. */
const DTF_SECONDS = { length: 0.00533, rise: 0.0005, fall: 0.001 };

/**
 * Directional transfer functions (Middlebrooks 1999): each response over the common transfer function, whose
 * level is the mean of all the log spectra and whose phase is minimum.
 */
export function directionalSet(set: HrirSet): HrirSet {
  const { sampleRate, tapCount: measuredTaps } = set;
  const size = nextPowerOfTwo(2 * Math.max(measuredTaps, DTF_SECONDS.length * sampleRate));
  const count = set.responses.length / measuredTaps;
  const spectrumOf = (index: number): Float64Array => realFft(responseOf(set, index >> 1, index & 1), size);
  const logGains = new Float64Array(size / 2 + 1);
  const meanResponse = new Float64Array(measuredTaps);
  for (let index = 0; index < count; index++) {
    addScaled(
      logGains,
      powerOf(spectrumOf(index)).map((power) => Math.log(power + 1e-20)),
      -0.5 / count,
    );
    for (const [tap, value] of responseOf(set, index >> 1, index & 1).entries())
      meanResponse[tap] += value * value;
  }
  const inverse = minimumPhase(logGains.map(Math.exp));

  // Files differ in their leading delay, so the window opens just before the earliest sound.
  const loudest = meanResponse.reduce((most, energy) => Math.max(most, energy));
  const start =
    meanResponse.findIndex((energy) => energy > 1e-3 * loudest) - Math.ceil(DTF_SECONDS.rise * sampleRate);
  const tapCount = Math.round(DTF_SECONDS.length * sampleRate);
  const edge = (taps: number, seconds: number): number =>
    Math.sin((Math.PI / 2) * Math.min(1, taps / (seconds * sampleRate))) ** 2;
  const window = Array.from(
    { length: tapCount },
    (_, tap) => edge(tap, DTF_SECONDS.rise) * edge(tapCount - tap, DTF_SECONDS.fall),
  );
  const responses = new Float32Array(count * tapCount);
  for (let index = 0; index < count; index++) {
    const spectrum = spectrumOf(index);
    multiplySpectrum(spectrum, inverse);
    const response = inverseRealFft(spectrum);
    for (let tap = 0; tap < tapCount; tap++)
      responses[index * tapCount + tap] = window[tap] * response[(start + tap) & (size - 1)];
  }
  return { ...set, name: `${set.name} (directional)`, tapCount, responses, survey: undefined };
}
