// A real FFT for convolution, taken at the odd frequencies.
//
// 2N real samples are a polynomial modulo z^2N + 1. Modulo its factor z^N − i, they fold into the N complex
// numbers x[n] + i·x[n + N], which lose nothing. Each pass then splits z^L − r⁴ into the four factors
// z^(L/4) − r·iᵏ, until N bins are left. Products of bins give negacyclic convolution, whose wrap-around
// spoils only the half that overlap-save discards. So no bin is special (there is no DC or Nyquist), and
// the bins can stay in the order that the passes leave them in. twiddles.ts describes the table of roots.

import { merge, split } from "./butterflies";
import { add, GROUP_BYTES, loadIm, loadRe, mul, storeGroup, sub } from "./complex";

/** r, r², r³ as three groups. */
const ROOT_BYTES: usize = 96;

/** Sizes that are not a power of four need one radix-2 pass, which is done while folding. */
function needsRadix2(size: usize): bool {
  return (ctz(size) & 1) === 1;
}

function foldAndHalve(work: usize, older: usize, newer: usize, size: usize): void {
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

/** Undoes `foldAndHalve`, for the newer half alone. */
function joinAndUnfold(newer: usize, work: usize, size: usize): void {
  const rootHalf = f32x4.splat(Mathf.SQRT1_2);
  const half = size * 2;
  for (let at: usize = 0; at < half; at += 16) {
    const a = work + at * 2;
    const b = a + half * 2;
    v128.store(newer + at, add(loadIm(a), loadIm(b)));
    v128.store(newer + half + at, mul(sub(sub(loadIm(a), loadIm(b)), sub(loadRe(a), loadRe(b))), rootHalf));
  }
}

/** The first pass of a size that is a power of four, straight from the samples. */
function foldAndSplit(work: usize, older: usize, newer: usize, size: usize, roots: usize): void {
  for (const end = older + size; older < end; older += 16, newer += 16, work += GROUP_BYTES) {
    inline.always(
      split(
        work,
        2 * size,
        roots,
        v128.load(older),
        v128.load(newer),
        v128.load(older + size),
        v128.load(newer + size),
        v128.load(older + 2 * size),
        v128.load(newer + 2 * size),
        v128.load(older + 3 * size),
        v128.load(newer + 3 * size),
      ),
    );
  }
}

/** Undoes `foldAndSplit`, for the newer half alone. */
function mergeAndUnfold(newer: usize, a: usize, size: usize, roots: usize): void {
  for (const end = newer + size; newer < end; newer += 16, a += GROUP_BYTES) {
    const b = a + 2 * size;
    const c = b + 2 * size;
    const d = c + 2 * size;
    inline.always(
      merge(
        newer,
        size,
        roots,
        true,
        loadRe(a),
        loadIm(a),
        loadRe(b),
        loadIm(b),
        loadRe(c),
        loadIm(c),
        loadRe(d),
        loadIm(d),
      ),
    );
  }
}

/** A pass in place over `bytes` of data, in blocks of four quarters. Each block has its own root. */
function pass(data: usize, bytes: usize, quarter: usize, roots: usize, isForward: bool): void {
  for (let a = data; a < data + bytes; a += 3 * quarter, roots += ROOT_BYTES) {
    const quarterEnd = a + quarter;
    do {
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      if (isForward)
        inline.always(
          split(
            a,
            quarter,
            roots,
            loadRe(a),
            loadIm(a),
            loadRe(b),
            loadIm(b),
            loadRe(c),
            loadIm(c),
            loadRe(d),
            loadIm(d),
          ),
        );
      else
        inline.always(
          merge(
            a,
            quarter,
            roots,
            false,
            loadRe(a),
            loadIm(a),
            loadRe(b),
            loadIm(b),
            loadRe(c),
            loadIm(c),
            loadRe(d),
            loadIm(d),
          ),
        );
      a += GROUP_BYTES;
    } while (a < quarterEnd);
  }
}

function interleaveLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function interleaveHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** A pass that transposes each run of four groups as it loads them, so that it can work across the lanes. */
function transposingPass(
  to: usize,
  stride: usize,
  data: usize,
  bytes: usize,
  roots: usize,
  isForward: bool,
): void {
  for (const end = data + bytes; data < end; data += 4 * GROUP_BYTES, to += 4 * stride, roots += ROOT_BYTES) {
    const evenLowRe = interleaveLow(v128.load(data, 0), v128.load(data, 64));
    const evenHighRe = interleaveHigh(v128.load(data, 0), v128.load(data, 64));
    const oddLowRe = interleaveLow(v128.load(data, 32), v128.load(data, 96));
    const oddHighRe = interleaveHigh(v128.load(data, 32), v128.load(data, 96));
    const evenLowIm = interleaveLow(v128.load(data, 16), v128.load(data, 80));
    const evenHighIm = interleaveHigh(v128.load(data, 16), v128.load(data, 80));
    const oddLowIm = interleaveLow(v128.load(data, 48), v128.load(data, 112));
    const oddHighIm = interleaveHigh(v128.load(data, 48), v128.load(data, 112));
    const aRe = interleaveLow(evenLowRe, oddLowRe);
    const aIm = interleaveLow(evenLowIm, oddLowIm);
    const bRe = interleaveHigh(evenLowRe, oddLowRe);
    const bIm = interleaveHigh(evenLowIm, oddLowIm);
    const cRe = interleaveLow(evenHighRe, oddHighRe);
    const cIm = interleaveLow(evenHighIm, oddHighIm);
    const dRe = interleaveHigh(evenHighRe, oddHighRe);
    const dIm = interleaveHigh(evenHighIm, oddHighIm);
    if (isForward) inline.always(split(to, stride, roots, aRe, aIm, bRe, bIm, cRe, cIm, dRe, dIm));
    else inline.always(merge(to, stride, roots, false, aRe, aIm, bRe, bIm, cRe, cIm, dRe, dIm));
  }
}

/**
 * Transforms `size` older and `size` newer samples into `size` bins, whose groups are written `groupStride`
 * bytes apart. `size` is a power of two, at least 32. `work` has room for one spectrum.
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
  let blocks: usize = 2;
  if (needsRadix2(size)) {
    foldAndHalve(work, older, newer, size);
  } else {
    foldAndSplit(work, older, newer, size, twiddles);
    twiddles += ROOT_BYTES;
    blocks = 4;
  }
  for (let quarter = bytes >> (ctz(blocks) + 2); quarter >= GROUP_BYTES; quarter >>= 2, blocks *= 4) {
    inline.always(pass(work, bytes, quarter, twiddles, true));
    twiddles += blocks * ROOT_BYTES;
  }
  inline.always(transposingPass(spectrum, groupStride, work, bytes, twiddles, true));
}

/** Writes the newer `size` samples, scaled by `size`. Destroys `spectrum`, whose groups are adjacent. */
export function inverseFft(newer: usize, spectrum: usize, size: usize, twiddles: usize): void {
  const bytes = size * 8;
  let roots = twiddles;
  for (let blocks = size / 16; blocks > 0; blocks >>= 2) roots += blocks * ROOT_BYTES;
  inline.always(pass(spectrum, bytes, GROUP_BYTES, roots, false));
  roots -= (size / 16) * ROOT_BYTES;
  inline.always(transposingPass(spectrum, GROUP_BYTES, spectrum, bytes, roots, false));
  for (let blocks = size / 64, quarter = 4 * GROUP_BYTES; blocks > 1; blocks >>= 2, quarter *= 4) {
    roots -= blocks * ROOT_BYTES;
    inline.always(pass(spectrum, bytes, quarter, roots, false));
  }
  if (needsRadix2(size)) joinAndUnfold(newer, spectrum, size);
  else mergeAndUnfold(newer, spectrum, size, twiddles);
}
