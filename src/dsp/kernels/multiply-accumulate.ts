import { add, GROUP_BYTES, loadIm, loadRe, multiplyAdd, storeGroup, sub } from "./complex";

// A term is one partition of one input. A tile is one or two neighbouring outputs, which share each load of the
// input. A list entry is two byte offsets: of a term's input within a row of history, and of its filters.

const ENTRY_BYTES: usize = 8;

/**
 * Lists the terms in which neither the filters nor the input are all zeros, and returns their count.
 * Term t meets the input at (firstTerm + t) mod ringTerms. Both kinds of flag take four bytes.
 */
export function listTerms(
  list: usize,
  filterFlags: usize,
  inputFlags: usize,
  terms: usize,
  firstTerm: usize,
  ringTerms: usize,
  width: usize,
): usize {
  let entry = list;
  for (let term: usize = 0, input = firstTerm; term < terms; term++, input++) {
    if (input === ringTerms) input = 0;
    if (load<u32>(filterFlags + term * 4) === 0 || load<u32>(inputFlags + input * 4) === 0) continue;
    store<usize>(entry, input * GROUP_BYTES);
    store<usize>(entry, term * width * GROUP_BYTES, 4);
    entry += ENTRY_BYTES;
  }
  return (entry - list) / ENTRY_BYTES;
}

/** Inlined with a constant `isPair`, so that its tests vanish. */
function sumTile(
  sum: usize,
  sumStride: usize,
  filters: usize,
  filterStride: usize,
  history: usize,
  historyStride: usize,
  groups: usize,
  list: usize,
  listEnd: usize,
  isPair: bool,
): void {
  for (const sumEnd = sum + groups * GROUP_BYTES; sum < sumEnd; sum += GROUP_BYTES) {
    // Four sums for each output, so that no addition waits for the one before it. More would not fit in registers.
    let reRe = f32x4.splat(0);
    let imIm = reRe;
    let reIm = reRe;
    let imRe = reRe;
    let nextReRe = reRe;
    let nextImIm = reRe;
    let nextReIm = reRe;
    let nextImRe = reRe;
    let entry = list;
    do {
      const input = history + load<usize>(entry);
      const filter = filters + load<usize>(entry, 4);
      const re = loadRe(input);
      const im = loadIm(input);
      const filterRe = loadRe(filter);
      const filterIm = loadIm(filter);
      reRe = multiplyAdd(re, filterRe, reRe);
      imRe = multiplyAdd(im, filterRe, imRe);
      reIm = multiplyAdd(re, filterIm, reIm);
      imIm = multiplyAdd(im, filterIm, imIm);
      if (isPair) {
        const nextRe = v128.load(filter, 32);
        const nextIm = v128.load(filter, 48);
        nextReRe = multiplyAdd(re, nextRe, nextReRe);
        nextImRe = multiplyAdd(im, nextRe, nextImRe);
        nextReIm = multiplyAdd(re, nextIm, nextReIm);
        nextImIm = multiplyAdd(im, nextIm, nextImIm);
      }
      entry += ENTRY_BYTES;
    } while (entry < listEnd);
    storeGroup(sum, sub(reRe, imIm), add(reIm, imRe));
    if (isPair) storeGroup(sum + sumStride, sub(nextReRe, nextImIm), add(nextReIm, nextImRe));
    filters += filterStride;
    history += historyStride;
  }
}

/**
 * sum[output][g] = Σₜ history[g][t] · filters[g][t][output], over the `count` listed terms (at least one),
 * for `groups` groups of four bins and a tile of `width` outputs.
 */
export function multiplyAccumulate(
  sum: usize,
  sumStride: usize,
  filters: usize,
  filterStride: usize,
  history: usize,
  historyStride: usize,
  groups: usize,
  list: usize,
  count: usize,
  width: usize,
): void {
  const end = list + count * ENTRY_BYTES;
  if (width === 2)
    inline.always(
      sumTile(sum, sumStride, filters, filterStride, history, historyStride, groups, list, end, true),
    );
  else
    inline.always(
      sumTile(sum, sumStride, filters, filterStride, history, historyStride, groups, list, end, false),
    );
}
