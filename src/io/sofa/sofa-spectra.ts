import { EarfieldError } from "../../errors.ts";
import { complexFft, inverseComplexFft } from "../../math/fft.ts";
import { nextPowerOfTwo } from "../../math/scalar.ts";
import { runsBackwards } from "./sofa-checks.ts";
import type { SofaFile } from "./sofa-file.ts";
import type { SofaLayout } from "./sofa-layout.ts";
import { readResponses } from "./sofa-responses.ts";

/** A wider step describes under 2 ms, too short for the interaural delay and the pinna's ringing. */
const MAX_STEP_HZ = 500;
const MIN_TOP_HZ = 4000;
const MAX_TOP_HZ = 384_000;
const MAX_FREQUENCIES = 2 ** 16 + 1;
const FULL_BAND_HZ = 16_000;
/** In steps. Frequencies are often stored rounded. */
const GRID_TOLERANCE = 0.02;
/** With more of their energy than this in their last eighth, responses have wrapped round. */
const WRAPPED_SHARE = 1e-4;

export interface SampledResponses {
  sampleRate: number;
  tapCount: number;
  /** [source][left, right][tap]. */
  responses: Float32Array;
}

/** Causal responses from spectra at two ears. The top frequency is half the rate. */
export function responsesFromSpectra(
  file: SofaFile,
  layout: SofaLayout,
  warnings: string[],
): SampledResponses {
  const { data: realPart, length: stored } = layout;
  const count = layout.measurements * layout.emitters;
  const { topHz, firstBin } = readGrid(file, stored);
  const imaginaryPart = file.variable("Data.Imag");
  if (imaginaryPart?.shape.join() !== realPart.shape.join()) {
    throw new EarfieldError(
      `${file.name} holds spectra with no Data.Imag to match Data.Real, so their phase is unknown. Export the file again.`,
    );
  }
  if (topHz < FULL_BAND_HZ) {
    warnings.push(
      `${file.name} holds spectra only up to ${Math.round(topHz)} Hz, so it says nothing of the head above that. Use a set that reaches ${FULL_BAND_HZ} Hz.`,
    );
  }
  const real = readResponses(layout);
  const imaginary = readResponses({ ...layout, data: imaginaryPart });
  const topBin = firstBin + stored - 1;
  const tapCount = 2 * topBin;
  const inverse = inverseDft(tapCount);
  const responses = new Float32Array(2 * count * tapCount);
  // [bin][re, im]. The inverse's real part is the response, so doubled bins stand for negative frequencies too.
  const spectrum = new Float64Array(2 * (topBin + 1));
  for (let index = 0; index < 2 * count; index++) {
    for (let bin = firstBin; bin <= topBin; bin++) {
      const weight = bin === 0 || bin === topBin ? 1 : 2;
      spectrum[2 * bin] = weight * real[index * stored + bin - firstBin];
      spectrum[2 * bin + 1] = weight * imaginary[index * stored + bin - firstBin];
    }
    if (firstBin === 1) {
      // A head's gain is flat towards 0 Hz, and its phase runs straight to 0 or π.
      const phase = 2 * Math.atan2(spectrum[3], spectrum[2]) - Math.atan2(spectrum[5], spectrum[4]);
      spectrum[0] = (Math.sign(Math.cos(phase)) * Math.hypot(spectrum[2], spectrum[3])) / 2;
    }
    inverse(spectrum, responses.subarray(index * tapCount, (index + 1) * tapCount));
  }
  const sampleRate = Math.round(2 * topHz);
  if (runsBackwards(responses, tapCount, sampleRate)) {
    // Solvers that assume exp(−iωt) write conjugate spectra, whose responses are x[−n].
    for (let start = 0; start < responses.length; start += tapCount)
      responses.subarray(start + 1, start + tapCount).reverse();
    warnings.push(
      `${file.name} has sound reach the far ear first, so the sign of its phase was reversed. Negate Data.Imag to correct the file.`,
    );
  }
  unwrapInTime(responses, tapCount);
  return { sampleRate, tapCount, responses };
}

function readGrid(file: SofaFile, stored: number): { topHz: number; firstBin: number } {
  const refuse = (fault: string): EarfieldError =>
    new EarfieldError(
      `${file.name} holds spectra ${fault}. Use impulse responses, or spectra in even steps of at most ${MAX_STEP_HZ} Hz, from 0 Hz or the first step to ${MIN_TOP_HZ} Hz or more.`,
    );
  if (stored > MAX_FREQUENCIES)
    throw refuse(`at ${stored} frequencies, over the limit of ${MAX_FREQUENCIES}`);
  const variable = file.variable("N");
  if (variable?.size !== stored) throw refuse("without their frequencies, which belong in N");
  const frequenciesHz = variable.readFloat64();
  const [lowHz, topHz] = [frequenciesHz[0], frequenciesHz[stored - 1]];
  const held = `at ${stored} ${stored === 1 ? "frequency" : "frequencies"}, from ${Math.round(lowHz)} to ${Math.round(topHz)} Hz`;
  const firstBin = lowHz === 0 ? 0 : 1;
  const stepHz = topHz / (firstBin + stored - 1);
  if (topHz < MIN_TOP_HZ) throw refuse(`${held}: too low to describe a head`);
  if (topHz > MAX_TOP_HZ) throw refuse(`${held}: above the limit of ${MAX_TOP_HZ} Hz`);
  if (stepHz > MAX_STEP_HZ) throw refuse(`${held}: too few to describe a head`);
  if (!frequenciesHz.every((hertz, index) => Math.abs(hertz / stepHz - firstBin - index) < GRID_TOLERANCE)) {
    throw refuse(`${held}: not evenly spaced from 0 Hz`);
  }
  return { topHz, firstBin };
}

/**
 * The real part of an inverse DFT of any size, as a convolution with a chirp (Bluestein, 1970):
 * x[n] = w[n] Σ X[k] w[k] w*[n − k] / size, where w[n] = exp(iπn²/size). Bins not given are zero.
 */
function inverseDft(size: number): (spectrum: Float64Array, signal: Float32Array) => void {
  const padded = nextPowerOfTwo(2 * size);
  // Each is [n][re, im].
  const [chirp, kernel, work, transformed] = Array.from({ length: 4 }, () => new Float64Array(2 * padded));
  for (let n = 0; n < size; n++) {
    const angle = (Math.PI * ((n * n) % (2 * size))) / size;
    chirp.set([Math.cos(angle), Math.sin(angle)], 2 * n);
    for (const at of [n, (padded - n) % padded]) work.set([Math.cos(angle), -Math.sin(angle)], 2 * at);
  }
  complexFft(work, kernel);
  const multiplyIntoWork = (first: Float64Array, second: Float64Array): void => {
    for (let at = 0; at < first.length; at += 2) {
      work[at] = first[at] * second[at] - first[at + 1] * second[at + 1];
      work[at + 1] = first[at] * second[at + 1] + first[at + 1] * second[at];
    }
    work.fill(0, first.length);
  };
  return (spectrum, signal) => {
    multiplyIntoWork(spectrum, chirp);
    complexFft(work, transformed);
    multiplyIntoWork(transformed, kernel);
    inverseComplexFft(work, transformed);
    for (let n = 0; n < size; n++) {
      signal[n] = (transformed[2 * n] * chirp[2 * n] - transformed[2 * n + 1] * chirp[2 * n + 1]) / size;
    }
  };
}

/**
 * Spectra referred to the head's centre reach the near ear before time zero, which wraps to the end. One rotation
 * for the whole set puts its peak a quarter of the way in, and keeps every difference in time.
 */
function unwrapInTime(responses: Float32Array, tapCount: number): void {
  const energies = new Float64Array(tapCount);
  for (let at = 0; at < responses.length; at++) energies[at % tapCount] += responses[at] ** 2;
  const energyFrom = (tap: number): number => energies.subarray(tap).reduce((sum, part) => sum + part, 0);
  if (!(energyFrom(Math.floor((7 * tapCount) / 8)) > WRAPPED_SHARE * energyFrom(0))) return;
  const peak = energies.reduce((best, energy, tap) => (energy > energies[best] ? tap : best), 0);
  const first = (peak - (tapCount >> 2) + tapCount) % tapCount;
  for (let start = 0; start < responses.length; start += tapCount) {
    const opening = responses.slice(start, start + first);
    responses.copyWithin(start, start + first, start + tapCount);
    responses.set(opening, start + tapCount - first);
  }
}
