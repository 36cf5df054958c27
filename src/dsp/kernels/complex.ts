// Complex numbers are kept in groups of four: four real floats, then four imaginary floats.

export const GROUP_BYTES: usize = 32;

export function loadRe(group: usize): v128 {
  return v128.load(group);
}

export function loadIm(group: usize): v128 {
  return v128.load(group, 16);
}

export function storeGroup(group: usize, re: v128, im: v128): void {
  v128.store(group, re);
  v128.store(group, im, 16);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** c + a·b: one instruction in a module built with relaxed SIMD. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(a, b, c);
  return f32x4.add(c, f32x4.mul(a, b));
}

/** c − a·b */
function multiplySubtract(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_nmadd(a, b, c);
  return f32x4.sub(c, f32x4.mul(a, b));
}

/** Re(a·w) */
export function productRe(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return multiplySubtract(aIm, wIm, mul(aRe, wRe));
}

/** Im(a·w) */
export function productIm(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return multiplyAdd(aIm, wRe, mul(aRe, wIm));
}

/** Re(a·w̄) */
export function conjugateProductRe(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return multiplyAdd(aIm, wIm, mul(aRe, wRe));
}

/** Im(a·w̄) */
export function conjugateProductIm(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return multiplySubtract(aRe, wIm, mul(aIm, wRe));
}
