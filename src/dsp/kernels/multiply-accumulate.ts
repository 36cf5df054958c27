import { add, GROUP_BYTES, loadIm, loadRe, mul, storeGroup, sub } from "./complex";

/**
 * sum[g] = Σₜ history[g][(firstTerm + t) mod ringTerms] · filter[g][t], for `groups` groups of four bins.
 * A term is one partition of one input, so a single run covers every input of an output.
 */
export function multiplyAccumulate(
  sum: usize,
  filter: usize,
  history: usize,
  groups: usize,
  terms: usize,
  firstTerm: usize,
  ringTerms: usize,
): void {
  const ringBytes = ringTerms * GROUP_BYTES;
  for (const sumEnd = sum + groups * GROUP_BYTES; sum < sumEnd; sum += GROUP_BYTES) {
    // Four separate sums, so that no addition waits for the one before it.
    let reRe = f32x4.splat(0);
    let imIm = reRe;
    let reIm = reRe;
    let imRe = reRe;
    const ringEnd = history + ringBytes;
    let input = history + firstTerm * GROUP_BYTES;
    for (const filterEnd = filter + terms * GROUP_BYTES; filter < filterEnd; filter += GROUP_BYTES) {
      const inputRe = loadRe(input);
      const inputIm = loadIm(input);
      const filterRe = loadRe(filter);
      const filterIm = loadIm(filter);
      reRe = add(reRe, mul(inputRe, filterRe));
      imIm = add(imIm, mul(inputIm, filterIm));
      reIm = add(reIm, mul(inputRe, filterIm));
      imRe = add(imRe, mul(inputIm, filterRe));
      input += GROUP_BYTES;
      if (input === ringEnd) input = history;
    }
    storeGroup(sum, sub(reRe, imIm), add(reIm, imRe));
    history = ringEnd;
  }
}
