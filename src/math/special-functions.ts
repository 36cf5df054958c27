/** Legendre polynomials P₀(x) … P_order(x), by Bonnet's recurrence. */
export function legendre(order: number, x: number): Float64Array {
  const values = new Float64Array(order + 1);
  values[0] = 1;
  if (order > 0) values[1] = x;
  for (let n = 1; n < order; n++) values[n + 1] = ((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1);
  return values;
}

/**
 * Outgoing spherical Hankel functions hₙ = jₙ − j·yₙ (time convention e^(+jωt)) for n = 0 … order + 1, into
 * `values` as [n][re, im]. Upward recurrence is stable for hₙ as a whole, though not for its real part alone.
 */
export function sphericalHankel(order: number, x: number, values: Float64Array): void {
  const inverse = 1 / x;
  values[0] = Math.sin(x) * inverse;
  values[1] = Math.cos(x) * inverse;
  values[2] = values[0] * inverse - values[1];
  values[3] = values[1] * inverse + values[0];
  for (let n = 1; n <= order; n++) {
    const factor = (2 * n + 1) * inverse;
    values[2 * n + 2] = factor * values[2 * n] - values[2 * n - 2];
    values[2 * n + 3] = factor * values[2 * n + 1] - values[2 * n - 1];
  }
}

/** 1 / h′ₙ(x) for n = 0 … order, as [n][re, im], with h′ₙ = (n/x)·hₙ − hₙ₊₁. */
export function inverseHankelSlopes(order: number, x: number): Float64Array {
  const hankel = new Float64Array(2 * order + 4);
  sphericalHankel(order, x, hankel);
  const inverses = new Float64Array(2 * order + 2);
  for (let n = 0; n <= order; n++) {
    const re = (n / x) * hankel[2 * n] - hankel[2 * n + 2];
    const im = (n / x) * hankel[2 * n + 1] - hankel[2 * n + 3];
    // Divided twice, because the square overflows at low frequency.
    const size = Math.hypot(re, im);
    inverses[2 * n] = re / size / size;
    inverses[2 * n + 1] = -im / size / size;
  }
  return inverses;
}
