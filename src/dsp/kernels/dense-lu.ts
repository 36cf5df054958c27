import { add, GROUP_BYTES, loadIm, loadRe, mul, storeGroup, sub } from "./complex";

// A row is a run of groups, each four real parts and then four imaginary parts.

/** Columns eliminated together. */
const PANEL: usize = 32;
/** Groups updated together, so that their part of the panel's rows stays in the cache. */
const STRIP_GROUPS: usize = 128;

function entryAt(row: usize, column: usize): usize {
  return row + (column >> 2) * GROUP_BYTES + (column & 3) * 4;
}

/** target −= (the number at `factor`) · source, over `bytes` of groups. */
function subtractScaled(target: usize, source: usize, bytes: usize, factor: usize): void {
  const re = v128.load32_splat(factor);
  const im = v128.load32_splat(factor, 16);
  for (let at: usize = 0; at < bytes; at += GROUP_BYTES) {
    const sourceRe = loadRe(source + at);
    const sourceIm = loadIm(source + at);
    storeGroup(
      target + at,
      sub(loadRe(target + at), sub(mul(re, sourceRe), mul(im, sourceIm))),
      sub(loadIm(target + at), add(mul(re, sourceIm), mul(im, sourceRe))),
    );
  }
}

/** target = target / divisor, for single numbers. */
function divide(target: usize, divisor: usize): void {
  const re = <f64>load<f32>(target);
  const im = <f64>load<f32>(target, 16);
  const byRe = <f64>load<f32>(divisor);
  const byIm = <f64>load<f32>(divisor, 16);
  const scale = 1 / (byRe * byRe + byIm * byIm);
  store<f32>(target, <f32>((re * byRe + im * byIm) * scale));
  store<f32>(target, <f32>((im * byRe - re * byIm) * scale), 16);
}

/** Brings the largest entry of `column` to the diagonal. False if there is none. */
function pivot(matrix: usize, size: usize, rowBytes: usize, column: usize, scratch: usize): bool {
  let best = column;
  let largest: f32 = 0;
  for (let row = column; row < size; row++) {
    const at = entryAt(matrix + row * rowBytes, column);
    const magnitude = abs(load<f32>(at)) + abs(load<f32>(at, 16));
    if (magnitude > largest) {
      largest = magnitude;
      best = row;
    }
  }
  memory.copy(scratch, matrix + best * rowBytes, rowBytes);
  memory.copy(matrix + best * rowBytes, matrix + column * rowBytes, rowBytes);
  memory.copy(matrix + column * rowBytes, scratch, rowBytes);
  return largest > 0;
}

function factorPanel(
  matrix: usize,
  size: usize,
  rowBytes: usize,
  first: usize,
  end: usize,
  scratch: usize,
): bool {
  for (let column = first; column < end; column++) {
    if (!pivot(matrix, size, rowBytes, column, scratch)) return false;
    const top = matrix + column * rowBytes;
    const from = (column >> 2) * GROUP_BYTES;
    const bytes = (end >> 2) * GROUP_BYTES - from;
    // Zeros up to the diagonal spare the multipliers that share its group.
    memory.copy(scratch, top + from, bytes);
    memory.fill(scratch, 0, 4 * ((column & 3) + 1));
    memory.fill(scratch + 16, 0, 4 * ((column & 3) + 1));
    for (let row = top + rowBytes; row < matrix + size * rowBytes; row += rowBytes) {
      divide(entryAt(row, column), entryAt(top, column));
      subtractScaled(row + from, scratch, bytes, entryAt(row, column));
    }
  }
  return true;
}

/** Two rows of `groups` groups −= lower · upper. `lower` is [term][row] and splatted; `upper` is [group][term]. */
function updateRowPair(target: usize, rowBytes: usize, groups: usize, lower: usize, upper: usize): void {
  for (const end = target + groups * GROUP_BYTES; target < end; target += GROUP_BYTES) {
    let firstRe = loadRe(target);
    let firstIm = loadIm(target);
    let secondRe = loadRe(target + rowBytes);
    let secondIm = loadIm(target + rowBytes);
    for (let at = lower; at < lower + 2 * PANEL * GROUP_BYTES; at += 2 * GROUP_BYTES) {
      const re = loadRe(upper);
      const im = loadIm(upper);
      const aRe = v128.load(at);
      const aIm = v128.load(at, 16);
      firstRe = sub(firstRe, sub(mul(aRe, re), mul(aIm, im)));
      firstIm = sub(firstIm, add(mul(aRe, im), mul(aIm, re)));
      const bRe = v128.load(at, 32);
      const bIm = v128.load(at, 48);
      secondRe = sub(secondRe, sub(mul(bRe, re), mul(bIm, im)));
      secondIm = sub(secondIm, add(mul(bRe, im), mul(bIm, re)));
      upper += GROUP_BYTES;
    }
    storeGroup(target, firstRe, firstIm);
    storeGroup(target + rowBytes, secondRe, secondIm);
  }
}

/** Takes a whole panel out of the rows below it. Nearly all the time goes here. */
function updateBelow(matrix: usize, size: usize, rowBytes: usize, first: usize, scratch: usize): void {
  const upper = scratch + 2 * PANEL * GROUP_BYTES;
  const rowGroups = rowBytes / GROUP_BYTES;
  for (let strip = (first + PANEL) >> 2; strip < rowGroups; strip += STRIP_GROUPS) {
    const groups = min(STRIP_GROUPS, rowGroups - strip);
    for (let term: usize = 0; term < PANEL; term++) {
      for (let group: usize = 0; group < groups; group++) {
        const from = matrix + (first + term) * rowBytes + (strip + group) * GROUP_BYTES;
        storeGroup(upper + (group * PANEL + term) * GROUP_BYTES, loadRe(from), loadIm(from));
      }
    }
    for (let row = matrix + (first + PANEL) * rowBytes; row < matrix + size * rowBytes; row += 2 * rowBytes) {
      for (let slot: usize = 0; slot < 2 * PANEL; slot++) {
        const from = entryAt(row + (slot & 1) * rowBytes, first + (slot >> 1));
        storeGroup(scratch + slot * GROUP_BYTES, v128.load32_splat(from), v128.load32_splat(from, 16));
      }
      updateRowPair(row + strip * GROUP_BYTES, rowBytes, groups, scratch, upper);
    }
  }
}

/**
 * Blocked LU with partial pivoting (Golub and Van Loan, section 3.4) on [A | B], which leaves A⁻¹B in place of B.
 * `size` is a multiple of 4. `scratch` holds a row, and PANEL · (STRIP_GROUPS + 2) groups. False if A is singular.
 */
export function solveInPlace(matrix: usize, size: usize, rowBytes: usize, scratch: usize): bool {
  for (let first: usize = 0; first < size; first += PANEL) {
    const end = min(first + PANEL, size);
    if (!factorPanel(matrix, size, rowBytes, first, end, scratch)) return false;
    const from = (end >> 2) * GROUP_BYTES;
    for (let index = first + 1; index < end; index++) {
      const row = matrix + index * rowBytes;
      for (let above = first; above < index; above++)
        subtractScaled(row + from, matrix + above * rowBytes + from, rowBytes - from, entryAt(row, above));
    }
    if (end < size) updateBelow(matrix, size, rowBytes, first, scratch);
  }
  const cases = (size >> 2) * GROUP_BYTES;
  for (let index = size; index-- > 0; ) {
    const row = matrix + index * rowBytes;
    for (let below = index + 1; below < size; below++)
      subtractScaled(row + cases, matrix + below * rowBytes + cases, rowBytes - cases, entryAt(row, below));
    for (let column = size; column < rowBytes >> 3; column++)
      divide(entryAt(row, column), entryAt(row, index));
  }
  return true;
}
