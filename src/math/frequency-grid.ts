/** The frequencies at which spectra are held. A spectrum on a grid is [bin][re, im]. */
export interface FrequencyGrid {
  frequenciesHz: Float64Array;
  /** Set when bin n is at n · stepHz, which allows faster transforms. */
  stepHz?: number;
}

/** The bins of a real FFT, from 0 Hz to half the sample rate. */
export function fftGrid(fftSize: number, sampleRate: number): Required<FrequencyGrid> {
  const stepHz = sampleRate / fftSize;
  return { stepHz, frequenciesHz: Float64Array.from({ length: fftSize / 2 + 1 }, (_, bin) => bin * stepHz) };
}

export function listGrid(frequenciesHz: ArrayLike<number>): FrequencyGrid {
  return { frequenciesHz: Float64Array.from(frequenciesHz) };
}

/** Multiplies `spectrum` by gain · e^(−jω · seconds). */
export function applyDelay(spectrum: Float64Array, grid: FrequencyGrid, seconds: number, gain = 1): void {
  const { frequenciesHz, stepHz } = grid;
  const radiansPerHz = -2 * Math.PI * seconds;
  const stepRe = Math.cos(radiansPerHz * (stepHz ?? 0));
  const stepIm = Math.sin(radiansPerHz * (stepHz ?? 0));
  let turnRe = gain;
  let turnIm = 0;
  for (let bin = 0; bin < frequenciesHz.length; bin++) {
    if (stepHz === undefined) {
      turnRe = gain * Math.cos(radiansPerHz * frequenciesHz[bin]);
      turnIm = gain * Math.sin(radiansPerHz * frequenciesHz[bin]);
    }
    const re = spectrum[2 * bin];
    const im = spectrum[2 * bin + 1];
    spectrum[2 * bin] = re * turnRe - im * turnIm;
    spectrum[2 * bin + 1] = re * turnIm + im * turnRe;
    const nextRe = turnRe * stepRe - turnIm * stepIm;
    turnIm = turnRe * stepIm + turnIm * stepRe;
    turnRe = nextRe;
  }
}

/** Sets `spectrum` to gain · e^(−jω · seconds). */
export function writeDelay(spectrum: Float64Array, grid: FrequencyGrid, seconds: number, gain = 1): void {
  for (let at = 0; at < spectrum.length; at += 2) {
    spectrum[at] = 1;
    spectrum[at + 1] = 0;
  }
  applyDelay(spectrum, grid, seconds, gain);
}
