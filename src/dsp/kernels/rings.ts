// The axisymmetric boundary elements' inner loops, in float64. A complex number is one vector: (re, im).

function multiplyAdd(a: v128, b: v128, c: f64): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.splat(c));
}

function addTo(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
}

function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/**
 * Adds G and ∂G/∂n, times `area`, to `kernels` ([node][G, ∂G/∂n]) for an even count of nodes round a source ring.
 * `versines` holds 1 − cos φ at each. `nearestSquared` and `nearestAlongNormal` are R² and (y − x)·n at φ = 0.
 */
export function addKernels(
  kernels: usize,
  versines: usize,
  nodes: usize,
  wavenumber: f64,
  fieldRadius: f64,
  radius: f64,
  normalRadial: f64,
  nearestSquared: f64,
  nearestAlongNormal: f64,
  area: f64,
): void {
  for (let node: usize = 0; node < nodes; node += 2) {
    const swing = f64x2.mul(f64x2.splat(fieldRadius), v128.load(versines + 8 * node));
    const squared = multiplyAdd(swing, f64x2.splat(2 * radius), nearestSquared);
    const range = f64x2.sqrt(squared);
    const nearness = f64x2.div(f64x2.splat(1), range);
    const phase = f64x2.mul(f64x2.splat(wavenumber), range);

    // Taylor series of a quarter of the angle, which lies within ±π/4 and is then doubled twice: good to 1e-10.
    const turns = f64x2.mul(phase, f64x2.splat(0.5 / Math.PI));
    const x = f64x2.mul(f64x2.sub(turns, f64x2.nearest(turns)), f64x2.splat(Math.PI / 2));
    const xx = f64x2.mul(x, x);
    let sine = multiplyAdd(xx, f64x2.splat(-1.0 / 39916800), 1.0 / 362880);
    sine = multiplyAdd(multiplyAdd(multiplyAdd(sine, xx, -1.0 / 5040), xx, 1.0 / 120), xx, -1.0 / 6);
    sine = f64x2.mul(multiplyAdd(sine, xx, 1), x);
    let cosine = multiplyAdd(multiplyAdd(xx, f64x2.splat(1.0 / 479001600), -1.0 / 3628800), xx, 1.0 / 40320);
    cosine = multiplyAdd(multiplyAdd(multiplyAdd(cosine, xx, -1.0 / 720), xx, 1.0 / 24), xx, -0.5);
    cosine = multiplyAdd(cosine, xx, 1);
    for (let doubling = 0; doubling < 2; doubling++) {
      const twice = f64x2.add(sine, sine);
      const doubled = f64x2.mul(twice, cosine);
      cosine = multiplyAdd(f64x2.neg(twice), sine, 1);
      sine = doubled;
    }

    const size = f64x2.mul(f64x2.splat(area), nearness);
    const re = f64x2.mul(size, cosine);
    const im = f64x2.neg(f64x2.mul(size, sine));
    // ∂G/∂n = −(1 + jkR) · G · (y − x)·n / R²
    const slope = f64x2.mul(
      multiplyAdd(swing, f64x2.splat(-normalRadial), -nearestAlongNormal),
      f64x2.mul(nearness, nearness),
    );
    const slopeRe = f64x2.mul(slope, f64x2.sub(re, f64x2.mul(phase, im)));
    const slopeIm = f64x2.mul(slope, f64x2.add(im, f64x2.mul(phase, re)));
    const at = kernels + 32 * node;
    addTo(at, lows(re, im));
    addTo(at + 16, lows(slopeRe, slopeIm));
    addTo(at + 32, highs(re, im));
    addTo(at + 48, highs(slopeRe, slopeIm));
  }
}

/**
 * Adds each mode's S to `single`, and its K − j·loss·S to `surface`, where one mode follows another by `modeBytes`.
 * `weights` is [mode][node], for an even count of nodes.
 */
export function addModes(
  single: usize,
  surface: usize,
  modeBytes: usize,
  kernels: usize,
  weights: usize,
  nodes: usize,
  modes: usize,
  loss: f64,
): void {
  const losses = lows(f64x2.splat(loss), f64x2.splat(-loss));
  for (let mode: usize = 0; mode < modes; mode++) {
    let singleSum = f64x2.splat(0);
    let doubleSum = singleSum;
    for (let at = kernels; at < kernels + 32 * nodes; at += 64, weights += 16) {
      const first = v128.load64_splat(weights);
      const second = v128.load64_splat(weights, 8);
      singleSum = f64x2.add(
        singleSum,
        f64x2.add(f64x2.mul(first, v128.load(at)), f64x2.mul(second, v128.load(at, 32))),
      );
      doubleSum = f64x2.add(
        doubleSum,
        f64x2.add(f64x2.mul(first, v128.load(at, 16)), f64x2.mul(second, v128.load(at, 48))),
      );
    }
    const swapped = v128.shuffle<f64>(singleSum, singleSum, 1, 0);
    addTo(single + mode * modeBytes, singleSum);
    addTo(surface + mode * modeBytes, f64x2.add(doubleSum, f64x2.mul(losses, swapped)));
  }
}

/**
 * Adds a weighted sum of the rows of `matrix` ([row][column]) to `sums` ([column]). One weight follows another by
 * `weightBytes`, and is conjugated if `sign` is −1.
 */
export function addRows(
  sums: usize,
  weights: usize,
  weightBytes: usize,
  sign: f64,
  matrix: usize,
  rows: usize,
  columns: usize,
): void {
  const signs = lows(f64x2.splat(-sign), f64x2.splat(sign));
  for (let row: usize = 0; row < rows; row++, weights += weightBytes) {
    const re = v128.load64_splat(weights);
    const im = f64x2.mul(signs, v128.load64_splat(weights, 8));
    for (let at = sums; at < sums + 16 * columns; at += 16, matrix += 16) {
      const entry = v128.load(matrix);
      const product = f64x2.add(f64x2.mul(re, entry), f64x2.mul(im, v128.shuffle<f64>(entry, entry, 1, 0)));
      v128.store(at, f64x2.add(v128.load(at), product));
    }
  }
}
