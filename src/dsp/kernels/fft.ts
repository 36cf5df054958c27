// A real FFT for convolution, taken at the odd frequencies.
//
// 2N real samples are a polynomial modulo z^2N + 1. Modulo its factor z^N − i, they fold into the N complex
// numbers x[n] + i·x[n + N], which lose nothing. Each pass then splits z^L − r⁴ into the four factors
// z^(L/4) − r·iᵏ, until N bins are left. Products of bins give negacyclic convolution, whose wrap-around
// spoils only the half that overlap-save discards. So no bin is special (there is no DC or Nyquist), and
// the bins can stay in the order that the passes leave them in. twiddles.ts describes the table of roots.

import {
  add,
  conjugateProductIm,
  conjugateProductRe,
  GROUP_BYTES,
  loadIm,
  loadRe,
  mul,
  productIm,
  productRe,
  storeGroup,
  sub,
} from "./complex";

/** r, r², r³ as three groups. */
const ROOT_BYTES: usize = 96;

/** Sizes that are not a power of four need one radix-2 pass, which is done while folding. */
function needsRadix2(size: usize): bool {
  return (ctz(size) & 1) === 1;
}

function fold(work: usize, older: usize, newer: usize, size: usize): void {
  if (!needsRadix2(size)) {
    for (let at: usize = 0; at < size * 4; at += 16) {
      storeGroup(work + at * 2, v128.load(older + at), v128.load(newer + at));
    }
    return;
  }
  // z^N − i = (z^(N/2) − √i)(z^(N/2) + √i), and √i = (1 + i)/√2.
  const rootHalf = f32x4.splat(Mathf.SQRT1_2);
  const half = size * 2;
  for (let at: usize = 0; at < half; at += 16) {
    const aRe = v128.load(older + at);
    const aIm = v128.load(newer + at);
    const bRe = v128.load(older + half + at);
    const bIm = v128.load(newer + half + at);
    const turnedRe = mul(sub(bRe, bIm), rootHalf);
    const turnedIm = mul(add(bRe, bIm), rootHalf);
    storeGroup(work + at * 2, add(aRe, turnedRe), add(aIm, turnedIm));
    storeGroup(work + (half + at) * 2, sub(aRe, turnedRe), sub(aIm, turnedIm));
  }
}

/** Undoes `fold`, for the newer half alone. */
function unfold(newer: usize, work: usize, size: usize): void {
  if (!needsRadix2(size)) {
    for (let at: usize = 0; at < size * 4; at += 16) v128.store(newer + at, loadIm(work + at * 2));
    return;
  }
  const rootHalf = f32x4.splat(Mathf.SQRT1_2);
  const half = size * 2;
  for (let at: usize = 0; at < half; at += 16) {
    const a = work + at * 2;
    const b = a + half * 2;
    v128.store(newer + at, add(loadIm(a), loadIm(b)));
    v128.store(newer + half + at, mul(sub(sub(loadIm(a), loadIm(b)), sub(loadRe(a), loadRe(b))), rootHalf));
  }
}

/** Radix-4 butterflies over `bytes` of data, in blocks of four quarters. Each block has its own root. */
function split(data: usize, bytes: usize, quarter: usize, roots: usize, to: usize, toStride: usize): void {
  for (const end = data + bytes; data < end; data += 3 * quarter, to += 3 * toStride, roots += ROOT_BYTES) {
    const blockStart = data;
    const toStart = to;
    for (; data < blockStart + quarter; data += GROUP_BYTES, to += GROUP_BYTES) {
      const b = data + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const cRe = productRe(loadRe(c), loadIm(c), v128.load(roots, 32), v128.load(roots, 48));
      const cIm = productIm(loadRe(c), loadIm(c), v128.load(roots, 32), v128.load(roots, 48));
      const evenSumRe = add(loadRe(data), cRe);
      const evenSumIm = add(loadIm(data), cIm);
      const evenGapRe = sub(loadRe(data), cRe);
      const evenGapIm = sub(loadIm(data), cIm);
      const bRe = productRe(loadRe(b), loadIm(b), v128.load(roots, 0), v128.load(roots, 16));
      const bIm = productIm(loadRe(b), loadIm(b), v128.load(roots, 0), v128.load(roots, 16));
      const dRe = productRe(loadRe(d), loadIm(d), v128.load(roots, 64), v128.load(roots, 80));
      const dIm = productIm(loadRe(d), loadIm(d), v128.load(roots, 64), v128.load(roots, 80));
      const oddSumRe = add(bRe, dRe);
      const oddSumIm = add(bIm, dIm);
      const oddGapRe = sub(bRe, dRe);
      const oddGapIm = sub(bIm, dIm);
      storeGroup(to, add(evenSumRe, oddSumRe), add(evenSumIm, oddSumIm));
      storeGroup(to + toStride, sub(evenGapRe, oddGapIm), add(evenGapIm, oddGapRe));
      storeGroup(to + 2 * toStride, sub(evenSumRe, oddSumRe), sub(evenSumIm, oddSumIm));
      storeGroup(to + 3 * toStride, add(evenGapRe, oddGapIm), sub(evenGapIm, oddGapRe));
    }
    to = toStart + toStride;
  }
}

/** Undoes `split` in place, but for a factor of four. */
function merge(data: usize, bytes: usize, quarter: usize, roots: usize): void {
  for (const end = data + bytes; data < end; data += 3 * quarter, roots += ROOT_BYTES) {
    for (const quarterEnd = data + quarter; data < quarterEnd; data += GROUP_BYTES) {
      const b = data + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const evenSumRe = add(loadRe(data), loadRe(c));
      const evenSumIm = add(loadIm(data), loadIm(c));
      const oddSumRe = sub(loadRe(data), loadRe(c));
      const oddSumIm = sub(loadIm(data), loadIm(c));
      const evenGapRe = add(loadRe(b), loadRe(d));
      const evenGapIm = add(loadIm(b), loadIm(d));
      const oddGapRe = sub(loadIm(b), loadIm(d));
      const oddGapIm = sub(loadRe(d), loadRe(b));
      storeGroup(data, add(evenSumRe, evenGapRe), add(evenSumIm, evenGapIm));
      storeUnturned(c, sub(evenSumRe, evenGapRe), sub(evenSumIm, evenGapIm), roots + 32);
      storeUnturned(b, add(oddSumRe, oddGapRe), add(oddSumIm, oddGapIm), roots);
      storeUnturned(d, sub(oddSumRe, oddGapRe), sub(oddSumIm, oddGapIm), roots + 64);
    }
  }
}

function storeUnturned(group: usize, re: v128, im: v128, root: usize): void {
  const rootRe = loadRe(root);
  const rootIm = loadIm(root);
  storeGroup(group, conjugateProductRe(re, im, rootRe, rootIm), conjugateProductIm(re, im, rootRe, rootIm));
}

/** Transposes each run of four groups, so that the last pass finds one block of four numbers in each lane. */
function transpose(data: usize, bytes: usize): void {
  for (const end = data + bytes; data < end; data += 4 * GROUP_BYTES) {
    for (let part = data; part < data + GROUP_BYTES; part += 16) {
      const a = v128.load(part, 0);
      const b = v128.load(part, 32);
      const c = v128.load(part, 64);
      const d = v128.load(part, 96);
      const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
      const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
      v128.store(part, v128.shuffle<f64>(lowAb, lowCd, 0, 2), 0);
      v128.store(part, v128.shuffle<f64>(lowAb, lowCd, 1, 3), 32);
      v128.store(part, v128.shuffle<f64>(highAb, highCd, 0, 2), 64);
      v128.store(part, v128.shuffle<f64>(highAb, highCd, 1, 3), 96);
    }
  }
}

/**
 * Transforms `size` older and `size` newer samples into `size` bins, whose groups are written `groupStride`
 * bytes apart. `size` is a power of two, at least 16. `work` has room for one spectrum.
 */
export function forwardFft(
  spectrum: usize,
  groupStride: usize,
  older: usize,
  newer: usize,
  size: usize,
  twiddles: usize,
  work: usize,
): void {
  const bytes = size * 8;
  fold(work, older, newer, size);
  let blocks: usize = needsRadix2(size) ? 2 : 1;
  for (let quarter = bytes >> (needsRadix2(size) ? 3 : 2); quarter >= GROUP_BYTES; quarter >>= 2) {
    split(work, bytes, quarter, twiddles, work, quarter);
    twiddles += blocks * ROOT_BYTES;
    blocks *= 4;
  }
  transpose(work, bytes);
  split(work, bytes, GROUP_BYTES, twiddles, spectrum, groupStride);
}

/** Writes the newer `size` samples, scaled by `size`. Destroys `spectrum`, whose groups are adjacent. */
export function inverseFft(newer: usize, spectrum: usize, size: usize, twiddles: usize): void {
  const bytes = size * 8;
  const firstBlocks: usize = needsRadix2(size) ? 2 : 1;
  for (let blocks = firstBlocks; blocks <= size / 16; blocks *= 4) twiddles += blocks * ROOT_BYTES;
  merge(spectrum, bytes, GROUP_BYTES, twiddles);
  transpose(spectrum, bytes);
  for (let blocks = size / 16, quarter = GROUP_BYTES; blocks > 0; blocks >>= 2, quarter *= 4) {
    twiddles -= blocks * ROOT_BYTES;
    merge(spectrum, bytes, quarter, twiddles);
  }
  unfold(newer, spectrum, size);
}
