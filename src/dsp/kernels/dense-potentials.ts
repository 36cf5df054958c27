import { add, GROUP_BYTES, loadIm, loadRe, mul, storeGroup, sub } from "./complex";

/** Four triangles: their normals (x, y, z), their weights, and three quadrature nodes (x, y, z). */
const TRIANGLE_GROUP_BYTES: usize = 13 * 16;

/** 1 + a·x + b·x² + c·x³ + d·x⁴ */
function quartic(x: v128, a: f32, b: f32, c: f32, d: f32): v128 {
  const inner = add(f32x4.splat(b), mul(x, add(f32x4.splat(c), mul(x, f32x4.splat(d)))));
  return add(f32x4.splat(1), mul(x, add(f32x4.splat(a), mul(x, inner))));
}

/** Adds each triangle's Σ weight·e^(−jkR)/R at (x, y, z) to `single`, and its normal derivative to `double`. */
export function addPotentials(
  triangles: usize,
  groups: usize,
  x: f32,
  y: f32,
  z: f32,
  wavenumber: f32,
  single: usize,
  double: usize,
): void {
  for (let at: usize = 0; at < groups * GROUP_BYTES; at += GROUP_BYTES) {
    for (let node = triangles + 64; node < triangles + TRIANGLE_GROUP_BYTES; node += 48) {
      const dx = sub(f32x4.splat(x), v128.load(node));
      const dy = sub(f32x4.splat(y), v128.load(node, 16));
      const dz = sub(f32x4.splat(z), v128.load(node, 32));
      const range = f32x4.sqrt(add(mul(dx, dx), add(mul(dy, dy), mul(dz, dz))));
      const inverse = f32x4.div(f32x4.splat(1), range);
      const phase = mul(range, f32x4.splat(wavenumber));
      // Taylor series for a quarter of the phase, which is within π/4, and then two doublings.
      const turns = mul(phase, f32x4.splat(0.5 / Mathf.PI));
      const quarter = mul(sub(turns, f32x4.nearest(turns)), f32x4.splat(Mathf.PI / 2));
      const square = mul(quarter, quarter);
      const sine = mul(quarter, quartic(square, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880));
      const cosine = quartic(square, -0.5, 1.0 / 24, -1.0 / 720, 1.0 / 40320);
      const halfSine = mul(add(sine, sine), cosine);
      const halfCosine = sub(mul(cosine, cosine), mul(sine, sine));
      const size = mul(v128.load(triangles, 48), inverse);
      const re = mul(size, sub(mul(halfCosine, halfCosine), mul(halfSine, halfSine)));
      const minusIm = mul(size, mul(add(halfSine, halfSine), halfCosine));
      storeGroup(single + at, add(loadRe(single + at), re), sub(loadIm(single + at), minusIm));
      // ∂G/∂n = (1 + jkR) · G · (x − y)·n / R²
      const height = add(
        mul(dx, v128.load(triangles)),
        add(mul(dy, v128.load(triangles, 16)), mul(dz, v128.load(triangles, 32))),
      );
      const slope = mul(height, mul(inverse, inverse));
      storeGroup(
        double + at,
        add(loadRe(double + at), mul(slope, add(re, mul(phase, minusIm)))),
        add(loadIm(double + at), mul(slope, sub(mul(phase, re), minusIm))),
      );
    }
    triangles += TRIANGLE_GROUP_BYTES;
  }
}
