import FFT from "fft.js";

interface Plan {
  fft: FFT;
  /** Scratch, each [size][re, im]. */
  source: Float64Array;
  result: Float64Array;
}

/** Keeps the logarithm of a gain finite. */
const SMALLEST_GAIN = 1e-9;

const plans = new Map<number, Plan>();

function planFor(size: number): Plan {
  let plan = plans.get(size);
  if (!plan) {
    plan = { fft: new FFT(size), source: new Float64Array(2 * size), result: new Float64Array(2 * size) };
    plans.set(size, plan);
  }
  return plan;
}

/** Forward transform of `source` into `result`, both [n][re, im] with a power-of-two length. */
export function complexFft(source: Float64Array, result: Float64Array): void {
  planFor(source.length / 2).fft.transform(result, source);
}

/** The inverse, scaled by 1/n. */
export function inverseComplexFft(source: Float64Array, result: Float64Array): void {
  planFor(source.length / 2).fft.inverseTransform(result, source);
}

/** Bins 0 to size/2 of `signal`, zero-padded to `size`, as [bin][re, im]. */
export function realFft(signal: ArrayLike<number>, size: number): Float64Array {
  const { fft, source, result } = planFor(size);
  source.fill(0, 0, size).set(signal);
  fft.realTransform(result, source.subarray(0, size));
  return result.slice(0, size + 2);
}

/** Adds |first's spectrum| + |second's| to `sum`, which holds bins 0 to size/2, for the price of one transform. */
export function addMagnitudes(sum: Float64Array, first: ArrayLike<number>, second: ArrayLike<number>): void {
  const size = 2 * (sum.length - 1);
  const { fft, source, result } = planFor(size);
  source.fill(0);
  for (let frame = 0; frame < first.length; frame++) source[2 * frame] = first[frame];
  for (let frame = 0; frame < second.length; frame++) source[2 * frame + 1] = second[frame];
  fft.transform(result, source);
  for (let bin = 0; bin < sum.length; bin++) {
    // With Z = X + jY, 2X = Z[k] + Z*[−k] and 2jY = Z[k] − Z*[−k].
    const mirror = 2 * ((size - bin) % size);
    const re = result[2 * bin];
    const im = result[2 * bin + 1];
    const mirrorRe = result[mirror];
    const mirrorIm = result[mirror + 1];
    sum[bin] +=
      (Math.sqrt((re + mirrorRe) ** 2 + (im - mirrorIm) ** 2) +
        Math.sqrt((re - mirrorRe) ** 2 + (im + mirrorIm) ** 2)) /
      2;
  }
}

/**
 * Two real signals for the price of one transform: the result is [frame][first, second].
 * It is scratch memory, valid until the next transform of this size.
 */
export function inverseRealFftPair(first: Float64Array, second: Float64Array): Float64Array {
  const size = first.length - 2;
  const { fft, source, result } = planFor(size);
  // The forward transform of the mirrored spectrum is the inverse, and saves the library a pass for its scaling.
  const scale = 1 / size;
  for (let at = 2; at < size; at += 2) {
    const firstRe = scale * first[at];
    const firstIm = scale * first[at + 1];
    const secondRe = scale * second[at];
    const secondIm = scale * second[at + 1];
    source[2 * size - at] = firstRe - secondIm;
    source[2 * size - at + 1] = firstIm + secondRe;
    source[at] = firstRe + secondIm;
    source[at + 1] = secondRe - firstIm;
  }
  for (let at = 0; at <= size; at += size) {
    source[at] = scale * first[at];
    source[at + 1] = scale * second[at];
  }
  fft.transform(result, source);
  return result;
}

export function inverseRealFft(spectrum: Float64Array): Float64Array {
  const pair = inverseRealFftPair(spectrum, spectrum);
  const signal = new Float64Array(pair.length / 2);
  for (let frame = 0; frame < signal.length; frame++) signal[frame] = pair[2 * frame];
  return signal;
}

/** The minimum-phase spectrum with these gains, by folding the cepstrum (Oppenheim and Schafer). */
export function minimumPhase(
  gains: Float64Array,
  spectrum: Float64Array = new Float64Array(2 * gains.length),
): Float64Array {
  const half = gains.length - 1;
  const size = 2 * half;
  const { fft, source, result } = planFor(size);
  const samples = source.subarray(0, size);
  // The log of the gains is real and even, so its forward transform is its inverse but for the scale.
  for (let bin = 0; bin <= half; bin++) samples[bin] = Math.log(Math.max(gains[bin], SMALLEST_GAIN)) / size;
  for (let bin = 1; bin < half; bin++) samples[size - bin] = samples[bin];
  fft.realTransform(result, samples);
  for (let frame = 0; frame <= half; frame++)
    samples[frame] = (frame > 0 && frame < half ? 2 : 1) * result[2 * frame];
  samples.fill(0, half + 1);
  fft.realTransform(result, samples);
  for (let bin = 0; bin <= half; bin++) {
    const gain = Math.max(gains[bin], SMALLEST_GAIN);
    spectrum[2 * bin] = gain * Math.cos(result[2 * bin + 1]);
    spectrum[2 * bin + 1] = gain * Math.sin(result[2 * bin + 1]);
  }
  return spectrum;
}
