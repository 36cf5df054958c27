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

/** Re(a·w) */
export function productRe(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return f32x4.sub(f32x4.mul(aRe, wRe), f32x4.mul(aIm, wIm));
}

/** Im(a·w) */
export function productIm(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return f32x4.add(f32x4.mul(aRe, wIm), f32x4.mul(aIm, wRe));
}

/** Re(a·w̄) */
export function conjugateProductRe(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return f32x4.add(f32x4.mul(aRe, wRe), f32x4.mul(aIm, wIm));
}

/** Im(a·w̄) */
export function conjugateProductIm(aRe: v128, aIm: v128, wRe: v128, wIm: v128): v128 {
  return f32x4.sub(f32x4.mul(aIm, wRe), f32x4.mul(aRe, wIm));
}
