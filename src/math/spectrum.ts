// Arithmetic on complex spectra, each [bin][re, im].

/** spectrum ← spectrum · factor */
export function multiplySpectrum(spectrum: Float64Array, factor: Float64Array): void {
  for (let at = 0; at < spectrum.length; at += 2) {
    const re = spectrum[at];
    const im = spectrum[at + 1];
    spectrum[at] = re * factor[at] - im * factor[at + 1];
    spectrum[at + 1] = re * factor[at + 1] + im * factor[at];
  }
}

/** spectrum ← spectrum · gains, which are real, one for each bin. */
export function multiplyByGains(spectrum: Float64Array, gains: Float64Array): void {
  for (let bin = 0; bin < gains.length; bin++) {
    const gain = gains[bin];
    spectrum[2 * bin] *= gain;
    spectrum[2 * bin + 1] *= gain;
  }
}

function addProductOf(
  sum: Float64Array,
  a: Float64Array,
  b: Float64Array,
  realWeight: number,
  imaginaryWeight: number,
): void {
  for (let at = 0; at < sum.length; at += 2) {
    const aRe = realWeight * a[at];
    const aIm = imaginaryWeight * a[at + 1];
    const bRe = b[at];
    const bIm = b[at + 1];
    sum[at] += aRe * bRe - aIm * bIm;
    sum[at + 1] += aRe * bIm + aIm * bRe;
  }
}

/** sum ← sum + weight · a · b */
export function addProduct(sum: Float64Array, a: Float64Array, b: Float64Array, weight = 1): void {
  addProductOf(sum, a, b, weight, weight);
}

/** sum ← sum + weight · a* · b */
export function addConjugateProduct(sum: Float64Array, a: Float64Array, b: Float64Array, weight = 1): void {
  addProductOf(sum, a, b, weight, -weight);
}

/** False if any value is NaN or infinite. */
export function isAllFinite(values: Float64Array): boolean {
  let zero = 0;
  for (let at = 0; at < values.length; at++) zero += 0 * values[at];
  return zero === 0;
}

/** sum ← sum + weight · term */
export function addScaled(sum: Float64Array, term: Float64Array, weight: number): void {
  for (let at = 0; at < sum.length; at++) sum[at] += weight * term[at];
}

export function scaleInPlace(values: Float64Array | Float32Array, factor: number): void {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
}

/** |spectrum|², one value for each bin. */
export function powerOf(
  spectrum: Float64Array,
  power: Float64Array = new Float64Array(spectrum.length / 2),
): Float64Array {
  for (let bin = 0; bin < power.length; bin++) {
    power[bin] = spectrum[2 * bin] * spectrum[2 * bin] + spectrum[2 * bin + 1] * spectrum[2 * bin + 1];
  }
  return power;
}

/** The sum of `values` up to `edge`, where bin n covers [n, n + 1). `running` is that sum at whole edges. */
function integralTo(edge: number, values: Float64Array, running: Float64Array): number {
  const whole = Math.min(edge | 0, values.length - 1);
  return running[whole] + (edge - whole) * values[whole];
}

/**
 * The mean of `values`, which lie on an FFT grid, over a band `octaves` wide around each bin. `running` is scratch,
 * as long as `values`.
 */
export function smoothByOctaves(
  values: Float64Array,
  octaves: number,
  smoothed: Float64Array = new Float64Array(values.length),
  running: Float64Array = new Float64Array(values.length),
): Float64Array {
  const bins = values.length;
  for (let bin = 0, sum = 0; bin < bins; sum += values[bin++]) running[bin] = sum;
  const ratio = 2 ** (octaves / 2);
  for (let bin = 0; bin < bins; bin++) {
    // Fractional band edges keep the result free of steps.
    const low = Math.min(bin, bin / ratio + 0.5);
    const high = Math.min(bins, Math.max(bin + 1, bin * ratio + 0.5));
    smoothed[bin] = (integralTo(high, values, running) - integralTo(low, values, running)) / (high - low);
  }
  return smoothed;
}
