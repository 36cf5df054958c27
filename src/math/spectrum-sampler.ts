import { complexFft, inverseComplexFft } from "./fft.ts";
import type { FrequencyGrid } from "./frequency-grid.ts";
import { nextPowerOfTwo, smoothStep } from "./scalar.ts";
import { multiplySpectrum } from "./spectrum.ts";

export type SpectrumSampler = (response: ArrayLike<number>) => Float64Array;

/** X(f) = Σ x[n] e^(−j2πfn/fs), term by term. */
function directSampler({ frequenciesHz }: FrequencyGrid, sampleRate: number): SpectrumSampler {
  return (response) => {
    const spectrum = new Float64Array(2 * frequenciesHz.length);
    frequenciesHz.forEach((frequencyHz, bin) => {
      const stepRe = Math.cos((2 * Math.PI * frequencyHz) / sampleRate);
      const stepIm = -Math.sin((2 * Math.PI * frequencyHz) / sampleRate);
      let re = 0;
      let im = 0;
      for (let tap = response.length - 1; tap >= 0; tap--) {
        const nextRe = re * stepRe - im * stepIm + response[tap];
        im = re * stepIm + im * stepRe;
        re = nextRe;
      }
      spectrum[2 * bin] = re;
      spectrum[2 * bin + 1] = im;
    });
    return spectrum;
  };
}

/** The same on an even grid, as a convolution with a chirp (Rabiner, Schafer and Rader 1969). */
function chirpSampler(bins: number, cyclesPerSample: number, tapCount: number): SpectrumSampler {
  const size = nextPowerOfTwo(tapCount + bins);
  const chirp = new Float64Array(2 * size);
  const work = new Float64Array(2 * size);
  for (let n = 0; n < Math.max(tapCount, bins); n++) {
    chirp[2 * n] = Math.cos(Math.PI * cyclesPerSample * n * n);
    chirp[2 * n + 1] = -Math.sin(Math.PI * cyclesPerSample * n * n);
  }
  for (let lag = 1 - tapCount; lag < bins; lag++) {
    const at = 2 * ((lag + size) % size);
    work[at] = chirp[2 * Math.abs(lag)];
    work[at + 1] = -chirp[2 * Math.abs(lag) + 1];
  }
  const kernel = new Float64Array(2 * size);
  const transformed = new Float64Array(2 * size);
  complexFft(work, kernel);
  return (response) => {
    work.fill(0);
    for (let tap = 0; tap < response.length; tap++) {
      work[2 * tap] = response[tap] * chirp[2 * tap];
      work[2 * tap + 1] = response[tap] * chirp[2 * tap + 1];
    }
    complexFft(work, transformed);
    multiplySpectrum(transformed, kernel);
    inverseComplexFft(transformed, work);
    const spectrum = work.slice(0, 2 * bins);
    multiplySpectrum(spectrum, chirp);
    return spectrum;
  };
}

/**
 * Evaluates impulse responses of up to `tapCount` taps on any grid. This is how measurements change sample
 * rate: exactly, with gain and fractional delay intact, and with nothing above their own half rate.
 */
export function createSpectrumSampler(
  grid: FrequencyGrid,
  sampleRate: number,
  tapCount: number,
): SpectrumSampler {
  const { frequenciesHz, stepHz } = grid;
  const sample =
    stepHz === undefined
      ? directSampler(grid, sampleRate)
      : chirpSampler(frequenciesHz.length, stepHz / sampleRate, tapCount);
  const nyquistHz = sampleRate / 2;
  if (frequenciesHz.every((frequencyHz) => frequencyHz <= nyquistHz)) return sample;
  return (response) => {
    const spectrum = sample(response);
    // A sharp edge would ring for longer than any filter.
    for (let at = 0; at < spectrum.length; at++) {
      spectrum[at] *= smoothStep(frequenciesHz[at >> 1], nyquistHz, 0.95 * nyquistHz);
    }
    return spectrum;
  };
}
