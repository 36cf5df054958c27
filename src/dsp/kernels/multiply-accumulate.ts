import { add, GROUP_BYTES, loadIm, loadRe, mul, multiplyAdd, storeGroup, sub } from "./complex";

// A term is one partition of one input. A tile is one or two neighbouring outputs, which share each load of the
// input. Terms are listed in runs of neighbours, so that dense filters need no look-up for each. A run is three
// byte offsets: of its first input within a row of history, and of the start and end of its filters.

const RUN_BYTES: usize = 12;

/** Four flags of each kind. */
function areAllSet(filterFlags: usize, inputFlags: usize): bool {
  return i32x4.all_true(i32x4.min_u(v128.load(filterFlags), v128.load(inputFlags)));
}

/**
 * Lists the terms in which neither the filters nor the input are all zeros, and returns the count of runs.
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
  let runs: usize = 0;
  for (let term: usize = 0, input = firstTerm; term < terms; ) {
    if (input === ringTerms) input = 0;
    const start = term;
    const stop = min(terms, term + ringTerms - input);
    store<usize>(list, input * GROUP_BYTES);
    while (term + 4 <= stop && areAllSet(filterFlags + term * 4, inputFlags + input * 4)) {
      term += 4;
      input += 4;
    }
    while (
      term < stop &&
      load<u32>(filterFlags + term * 4) !== 0 &&
      load<u32>(inputFlags + input * 4) !== 0
    ) {
      term++;
      input++;
    }
    if (term === start) {
      term++;
      input++;
      continue;
    }
    store<usize>(list, start * width * GROUP_BYTES, 4);
    store<usize>(list, term * width * GROUP_BYTES, 8);
    list += RUN_BYTES;
    runs++;
  }
  return runs;
}

/** The size of `Width` is the tile's width. As a type, it makes the compiler write a loop for each. */
function sumTile<Width>(
  sum: usize,
  sumStride: usize,
  filters: usize,
  filterStride: usize,
  history: usize,
  historyStride: usize,
  groups: usize,
  list: usize,
  runs: usize,
): void {
  const listEnd = list + runs * RUN_BYTES;
  for (const sumEnd = sum + groups * GROUP_BYTES; sum < sumEnd; sum += GROUP_BYTES) {
    let run = list;
    let input = history + load<usize>(run);
    let filter = filters + load<usize>(run, 4);
    let end = filters + load<usize>(run, 8);
    // Four sums for each output, so that no addition waits for the one before it. More would not fit in registers.
    // They start from the first term, since additions are what the processor runs out of.
    let re = loadRe(input);
    let im = loadIm(input);
    let reRe = mul(re, loadRe(filter));
    let imRe = mul(im, loadRe(filter));
    let reIm = mul(re, loadIm(filter));
    let imIm = mul(im, loadIm(filter));
    let nextReRe = sizeof<Width>() === 2 ? mul(re, v128.load(filter, 32)) : re;
    let nextImRe = sizeof<Width>() === 2 ? mul(im, v128.load(filter, 32)) : re;
    let nextReIm = sizeof<Width>() === 2 ? mul(re, v128.load(filter, 48)) : re;
    let nextImIm = sizeof<Width>() === 2 ? mul(im, v128.load(filter, 48)) : re;
    input += GROUP_BYTES;
    filter += sizeof<Width>() * GROUP_BYTES;
    while (true) {
      if (filter !== end) {
        do {
          const filterRe = loadRe(filter);
          const filterIm = loadIm(filter);
          re = loadRe(input);
          im = loadIm(input);
          reRe = multiplyAdd(re, filterRe, reRe);
          imRe = multiplyAdd(im, filterRe, imRe);
          reIm = multiplyAdd(re, filterIm, reIm);
          imIm = multiplyAdd(im, filterIm, imIm);
          if (sizeof<Width>() === 2) {
            const nextRe = v128.load(filter, 32);
            const nextIm = v128.load(filter, 48);
            nextReRe = multiplyAdd(re, nextRe, nextReRe);
            nextImRe = multiplyAdd(im, nextRe, nextImRe);
            nextReIm = multiplyAdd(re, nextIm, nextReIm);
            nextImIm = multiplyAdd(im, nextIm, nextImIm);
          }
          input += GROUP_BYTES;
          filter += sizeof<Width>() * GROUP_BYTES;
        } while (filter !== end);
      }
      run += RUN_BYTES;
      if (run === listEnd) break;
      input = history + load<usize>(run);
      filter = filters + load<usize>(run, 4);
      end = filters + load<usize>(run, 8);
    }
    storeGroup(sum, sub(reRe, imIm), add(reIm, imRe));
    if (sizeof<Width>() === 2) storeGroup(sum + sumStride, sub(nextReRe, nextImIm), add(nextReIm, nextImRe));
    filters += filterStride;
    history += historyStride;
  }
}

/**
 * sum[output][g] = Σₜ history[g][t] · filters[g][t][output], over the listed `runs` of terms (at least one),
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
  runs: usize,
  width: usize,
): void {
  if (width === 2)
    sumTile<u16>(sum, sumStride, filters, filterStride, history, historyStride, groups, list, runs);
  else sumTile<u8>(sum, sumStride, filters, filterStride, history, historyStride, groups, list, runs);
}
