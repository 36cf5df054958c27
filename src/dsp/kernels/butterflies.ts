// Radix-4 butterflies on four groups a, b, c and d, which are passed as values so that a pass may load them
// from anywhere. `roots` holds r, r² and r³ as three groups.

import {
  add,
  conjugateProductIm,
  conjugateProductRe,
  productIm,
  productRe,
  storeGroup,
  sub,
} from "./complex";

/** Stores a + b·(r·iᵏ) + c·(r·iᵏ)² + d·(r·iᵏ)³ at `to` + k·`stride`, for k from 0 to 3. */
export function split(
  to: usize,
  stride: usize,
  roots: usize,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  cRe: v128,
  cIm: v128,
  dRe: v128,
  dIm: v128,
): void {
  const turnedBRe = productRe(bRe, bIm, v128.load(roots, 0), v128.load(roots, 16));
  const turnedBIm = productIm(bRe, bIm, v128.load(roots, 0), v128.load(roots, 16));
  const turnedCRe = productRe(cRe, cIm, v128.load(roots, 32), v128.load(roots, 48));
  const turnedCIm = productIm(cRe, cIm, v128.load(roots, 32), v128.load(roots, 48));
  const turnedDRe = productRe(dRe, dIm, v128.load(roots, 64), v128.load(roots, 80));
  const turnedDIm = productIm(dRe, dIm, v128.load(roots, 64), v128.load(roots, 80));
  const evenSumRe = add(aRe, turnedCRe);
  const evenSumIm = add(aIm, turnedCIm);
  const evenGapRe = sub(aRe, turnedCRe);
  const evenGapIm = sub(aIm, turnedCIm);
  const oddSumRe = add(turnedBRe, turnedDRe);
  const oddSumIm = add(turnedBIm, turnedDIm);
  const oddGapRe = sub(turnedBRe, turnedDRe);
  const oddGapIm = sub(turnedBIm, turnedDIm);
  storeGroup(to, add(evenSumRe, oddSumRe), add(evenSumIm, oddSumIm));
  storeGroup(to + 2 * stride, sub(evenSumRe, oddSumRe), sub(evenSumIm, oddSumIm));
  storeGroup(to + stride, sub(evenGapRe, oddGapIm), add(evenGapIm, oddGapRe));
  storeGroup(to + 3 * stride, add(evenGapRe, oddGapIm), sub(evenGapIm, oddGapRe));
}

/** Stores (re, im)·w̄ as a group or, if `isLast`, its imaginary parts alone. */
function storeUnturned(to: usize, re: v128, im: v128, wRe: v128, wIm: v128, isLast: bool): void {
  if (isLast) v128.store(to, conjugateProductIm(re, im, wRe, wIm));
  else storeGroup(to, conjugateProductRe(re, im, wRe, wIm), conjugateProductIm(re, im, wRe, wIm));
}

/** Undoes `split`, but for a factor of four. The last pass keeps only the imaginary parts: the newer samples. */
export function merge(
  to: usize,
  stride: usize,
  roots: usize,
  isLast: bool,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  cRe: v128,
  cIm: v128,
  dRe: v128,
  dIm: v128,
): void {
  const evenSumRe = add(aRe, cRe);
  const evenSumIm = add(aIm, cIm);
  const oddSumRe = sub(aRe, cRe);
  const oddSumIm = sub(aIm, cIm);
  const evenGapRe = add(bRe, dRe);
  const evenGapIm = add(bIm, dIm);
  const oddGapRe = sub(bIm, dIm);
  const oddGapIm = sub(dRe, bRe);
  if (isLast) v128.store(to, add(evenSumIm, evenGapIm));
  else storeGroup(to, add(evenSumRe, evenGapRe), add(evenSumIm, evenGapIm));
  inline.always(
    storeUnturned(
      to + 2 * stride,
      sub(evenSumRe, evenGapRe),
      sub(evenSumIm, evenGapIm),
      v128.load(roots, 32),
      v128.load(roots, 48),
      isLast,
    ),
  );
  inline.always(
    storeUnturned(
      to + stride,
      add(oddSumRe, oddGapRe),
      add(oddSumIm, oddGapIm),
      v128.load(roots, 0),
      v128.load(roots, 16),
      isLast,
    ),
  );
  inline.always(
    storeUnturned(
      to + 3 * stride,
      sub(oddSumRe, oddGapRe),
      sub(oddSumIm, oddGapIm),
      v128.load(roots, 64),
      v128.load(roots, 80),
      isLast,
    ),
  );
}
