/** Legendre polynomials P₀(x) … P_order(x), by Bonnet's recurrence. */
export function legendre(order: number, x: number): Float64Array {
  const values = new Float64Array(order + 1);
  values[0] = 1;
  if (order > 0) values[1] = x;
  for (let n = 1; n < order; n++) values[n + 1] = ((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1);
  return values;
}

/** The mean of each Pₙ(cos θ) over the cap θ ≤ α: (Pₙ₋₁ − Pₙ₊₁)(cos α) / ((2n + 1)(1 − cos α)). */
export function legendreCapMeans(order: number, halfAngleRadians: number): Float64Array {
  const means = new Float64Array(order + 1).fill(1);
  const cosine = Math.cos(halfAngleRadians);
  if (cosine === 1) return means;
  const edge = legendre(order + 1, cosine);
  for (let n = 1; n <= order; n++) means[n] = (edge[n - 1] - edge[n + 1]) / ((2 * n + 1) * (1 - cosine));
  return means;
}

// hₙ(x) grows as x⁻ⁿ and jₙ(x) shrinks as xⁿ, so at low frequency they leave the range of floats. The functions
// below take a `damping` σ, of the order of x, and work with σⁿ·hₙ and jₙ/σⁿ instead.

/**
 * Outgoing spherical Hankel functions σⁿ·hₙ, hₙ = jₙ − j·yₙ (time convention e^(+jωt)), for n = 0 … order + 1,
 * as [n][re, im]. Upward recurrence is stable for hₙ as a whole, though not for its real part alone.
 */
export function sphericalHankel(order: number, x: number, damping = 1): Float64Array {
  const values = new Float64Array(2 * order + 4);
  values[0] = Math.sin(x) / x;
  values[1] = Math.cos(x) / x;
  values[2] = damping * (values[0] / x - values[1]);
  values[3] = damping * (values[1] / x + values[0]);
  const step = damping / x;
  const square = damping * damping;
  for (let n = 1; n <= order; n++) {
    const factor = (2 * n + 1) * step;
    values[2 * n + 2] = factor * values[2 * n] - square * values[2 * n - 2];
    values[2 * n + 3] = factor * values[2 * n + 1] - square * values[2 * n - 1];
  }
  return values;
}

/** 1 / (σⁿ·h′ₙ(x)) for n = 0 … order, as [n][re, im], with h′ₙ = (n/x)·hₙ − hₙ₊₁. */
export function inverseHankelSlopes(order: number, x: number, damping = 1): Float64Array {
  const values = sphericalHankel(order, x, damping);
  for (let n = 0; n <= order; n++) {
    const re = (n / x) * values[2 * n] - values[2 * n + 2] / damping;
    const im = (n / x) * values[2 * n + 1] - values[2 * n + 3] / damping;
    // Brought near 1 first, because the square overflows at low frequency.
    const size = Math.abs(re) + Math.abs(im);
    const divisor = ((re / size) ** 2 + (im / size) ** 2) * size;
    values[2 * n] = re / size / divisor;
    values[2 * n + 1] = -im / size / divisor;
  }
  return values.subarray(0, 2 * order + 2);
}

/**
 * j′ₙ(x) / σⁿ for n = 0 … order. The ratio jₙ₊₁/jₙ comes from downward recurrence, and the size from the cross
 * product jₙ₊₁·yₙ − jₙ·yₙ₊₁ = 1/x².
 */
export function besselSlopes(order: number, x: number, damping = 1): Float64Array {
  const hankel = sphericalHankel(order, x, damping);
  const slopes = new Float64Array(order + 1);
  let ratio = 0;
  for (let n = Math.ceil(Math.max(order, x) + 20 + 4 * Math.cbrt(x)); n >= 0; n--) {
    ratio = 1 / ((2 * n + 3) / x - ratio || Number.EPSILON);
    if (n > order) continue;
    slopes[n] = (n / x - ratio) / (x * x * (hankel[2 * n + 3] / damping - ratio * hankel[2 * n + 1]));
  }
  return slopes;
}

/** jₙ(x) for n = 0 … order, from ratios by downward recurrence, scaled by whichever of j₀ and j₁ is larger. */
export function sphericalBessel(order: number, x: number): Float64Array {
  const ratios = new Float64Array(order + 2);
  let ratio = 0;
  for (let n = Math.ceil(Math.max(order, x)) + 30; n > 0; n--) {
    ratio = x / (2 * n + 1 - x * ratio);
    if (n <= order + 1) ratios[n] = ratio;
  }
  const values = new Float64Array(order + 1);
  const first = Math.sin(x) / x;
  values[0] = Math.abs(ratios[1]) > 1 ? (first - Math.cos(x)) / x / ratios[1] : first;
  for (let n = 1; n <= order; n++) values[n] = values[n - 1] * ratios[n];
  return values;
}
