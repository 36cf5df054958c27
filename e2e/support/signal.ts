import FFT from "fft.js";

/** [channel][frame] */
export type Channels = Float32Array[];

export const toDb = (powerRatio: number): number => 10 * Math.log10(powerRatio);
export const energy = (samples: Float32Array): number =>
  samples.reduce((sum, sample) => sum + sample * sample, 0);
export const total = (channels: Channels): number =>
  channels.reduce((sum, samples) => sum + energy(samples), 0);
export const peak = (channels: Channels): number =>
  Math.max(
    ...channels.map((samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0)),
  );

export function tone(
  frequencyHz: number,
  seconds: number,
  sampleRate: number,
  amplitude = 0.25,
): Float32Array {
  const step = (2 * Math.PI * frequencyHz) / sampleRate;
  return new Float32Array(seconds * sampleRate).map((_, frame) => amplitude * Math.sin(step * frame));
}

const fftSizeFor = (length: number): number => 2 ** Math.ceil(Math.log2(length));

/** [bin][re, im], both halves. */
function spectrum(samples: Float32Array, fft: FFT): Float64Array {
  const padded = new Float64Array(fft.size);
  padded.set(samples);
  const bins = new Float64Array(2 * fft.size);
  fft.realTransform(bins, padded);
  fft.completeSpectrum(bins);
  return bins;
}

export function convolve(a: Float32Array, b: Float32Array): Float32Array {
  const length = a.length + b.length - 1;
  const fft = new FFT(fftSizeFor(length));
  const [x, y] = [spectrum(a, fft), spectrum(b, fft)];
  const product = x.map((_, i) =>
    i % 2 ? x[i - 1] * y[i] + x[i] * y[i - 1] : x[i] * y[i] - x[i + 1] * y[i + 1],
  );
  const result = new Float64Array(2 * fft.size);
  fft.inverseTransform(result, product);
  return new Float32Array(length).map((_, frame) => result[2 * frame]);
}

export interface Match {
  /** The stretch of the recording that lines up with the reference. */
  aligned: Channels;
  gain: number;
  /** What is left once the scaled reference is taken away, relative to the recording. */
  residualDb: number;
  /** The largest sample of what is left, relative to the largest of the recording. */
  worstDb: number;
}

/** Finds `reference` in `recording`, allowing one whole-frame delay and one gain for all channels. */
export function match(recording: Channels, reference: Channels): Match {
  const frames = reference[0].length;
  const correlations = reference.map((samples, channel) =>
    convolve(recording[channel], samples.toReversed()),
  );
  const power = (frame: number) => recording.reduce((sum, samples) => sum + (samples[frame] ?? 0) ** 2, 0);
  let best = { start: 0, product: 0, fit: 0 };
  let stretchEnergy = recording.reduce((sum, samples) => sum + energy(samples.subarray(0, frames)), 0);
  for (let start = 0; start + frames <= recording[0].length; start++) {
    const product = correlations.reduce((sum, correlation) => sum + correlation[start + frames - 1], 0);
    // Normalised, or a louder stretch would beat the right one. The floor keeps silence from winning.
    const fit = product / Math.sqrt(stretchEnergy + 1e-6);
    if (fit > best.fit) best = { start, product, fit };
    stretchEnergy += power(start + frames) - power(start);
  }
  const aligned = recording.map((samples) => samples.slice(best.start, best.start + frames));
  const gain = best.product / total(reference);
  const residual = aligned.map((samples, channel) =>
    samples.map((sample, i) => sample - gain * reference[channel][i]),
  );
  const worstDb = 2 * toDb(peak(residual) / peak(aligned));
  return { aligned, gain, residualDb: toDb(total(residual) / total(aligned)), worstDb };
}

/** The level of `wanted` over `other` in each FFT bin, in dB, averaged over a band. */
export function separationDb(
  wanted: Float32Array,
  other: Float32Array,
  sampleRate: number,
  [lowHz, highHz]: number[],
): number {
  const fft = new FFT(fftSizeFor(wanted.length));
  const [a, b] = [spectrum(wanted, fft), spectrum(other, fft)];
  const power = (bins: Float64Array, bin: number) => bins[2 * bin] ** 2 + bins[2 * bin + 1] ** 2;
  const [first, last] = [lowHz, highHz].map((hz) => Math.round((hz * fft.size) / sampleRate));
  let sum = 0;
  for (let bin = first; bin < last; bin++) sum += toDb(power(a, bin) / power(b, bin));
  return sum / (last - first);
}

/** The amplitude of a steady tone. The Hann window keeps other tones out. */
export function toneAmplitude(samples: Float32Array, frequencyHz: number, sampleRate: number): number {
  let [re, im] = [0, 0];
  for (const [frame, sample] of samples.entries()) {
    const windowed = sample * Math.sin((Math.PI * frame) / samples.length) ** 2;
    re += windowed * Math.cos((2 * Math.PI * frequencyHz * frame) / sampleRate);
    im += windowed * Math.sin((2 * Math.PI * frequencyHz * frame) / sampleRate);
  }
  return (4 * Math.hypot(re, im)) / samples.length;
}

/** The largest jump in a tone: x[n] − 2cos(ω) x[n−1] + x[n−2] is zero for a steady one, and a step's full size. */
export function largestClick(samples: Float32Array, frequencyHz: number, sampleRate: number): number {
  const feedback = 2 * Math.cos((2 * Math.PI * frequencyHz) / sampleRate);
  return peak([
    samples.subarray(2).map((sample, frame) => sample - feedback * samples[frame + 1] + samples[frame]),
  ]);
}
