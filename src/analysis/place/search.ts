import { conditionNumber } from "../../math/condition.ts";
import { indices } from "../../math/samples.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";

// Work is counted, never timed, so that every machine makes the same choice. One condition number
// costs ears² × speakers units, and a unit takes some 10 to 30 ns.
const MAX_EXHAUSTIVE_WORK = 1.5e9;
const HEURISTIC_WORK = 4e8;
/** Of two choices this close, such as mirror images, the first is kept whatever the rounding. */
const TIE = 1 - 1e-9;
const SEED = 1;

export interface SearchProblem {
  /** Ears × candidates, over the band. */
  transfer: TransferMatrix;
  choose: number;
  /** Whether two different candidates cannot stand together. */
  clash(first: number, second: number): boolean;
  onProgress(fraction: number): void;
}

/** Scores choices of candidates, and remembers the best. */
export class Scorer {
  best: number[] | undefined;
  bestSum = Number.POSITIVE_INFINITY;
  work = 0;
  readonly workPerBin: number;
  private readonly matrix: Float64Array;

  constructor(
    private readonly transfer: TransferMatrix,
    choose: number,
  ) {
    this.matrix = new Float64Array(2 * transfer.rows * choose);
    this.workPerBin = transfer.rows ** 2 * choose;
  }

  conditionAt(chosen: readonly number[], bin: number): number {
    const { matrix } = this;
    const { data, rows, columns, bins } = this.transfer;
    for (let row = 0, to = 0; row < rows; row++) {
      for (let slot = 0; slot < chosen.length; slot++, to += 2) {
        const from = 2 * ((row * columns + chosen[slot]) * bins + bin);
        matrix[to] = data[from];
        matrix[to + 1] = data[from + 1];
      }
    }
    this.work += this.workPerBin;
    return conditionNumber(matrix, rows, chosen.length);
  }

  /**
   * Σκ over the band, or infinity as soon as it is sure not to beat `limit`: every κ still to come
   * is at least 1. The lowest bins come first, and they are where a poor choice is worst.
   */
  sumBelow(chosen: readonly number[], limit: number): number {
    const { bins } = this.transfer;
    let sum = 0;
    for (let bin = 0; bin < bins; bin++) {
      sum += this.conditionAt(chosen, bin);
      if (sum + (bins - 1 - bin) >= limit * TIE) return Number.POSITIVE_INFINITY;
    }
    if (sum < this.bestSum * TIE) {
      this.bestSum = sum;
      this.best = chosen.toSorted((a, b) => a - b);
    }
    return sum;
  }
}

function combinations(count: number, choose: number): number {
  let ways = 1;
  for (let taken = 0; taken < choose; taken++) ways *= (count - taken) / (taken + 1);
  return ways;
}

export function canTryAll({ transfer, choose }: SearchProblem): boolean {
  const { rows, columns, bins } = transfer;
  return combinations(columns, choose) * bins * rows ** 2 * choose <= MAX_EXHAUSTIVE_WORK;
}

/** The best choice, in ascending order, or undefined if no choice is free of clashes. */
export function searchAll({ transfer, choose, clash, onProgress }: SearchProblem): number[] | undefined {
  const scorer = new Scorer(transfer, choose);
  const total = combinations(transfer.columns, choose);
  const chosen: number[] = [];
  let done = 0;
  const extend = (from: number): void => {
    if (chosen.length === choose) {
      scorer.sumBelow(chosen, scorer.bestSum);
      if (++done % 256 === 0) onProgress(done / total);
      return;
    }
    const later = choose - chosen.length - 1;
    for (let next = from; next < transfer.columns - later; next++) {
      if (chosen.some((earlier) => clash(earlier, next))) {
        done += Math.round(combinations(transfer.columns - next - 1, later));
        continue;
      }
      chosen.push(next);
      extend(next + 1);
      chosen.pop();
    }
  };
  extend(0);
  return scorer.best;
}

/** Park and Miller's minimal standard generator, as a shuffle. */
function seededShuffle(): (items: readonly number[]) => number[] {
  let state = SEED;
  return (items) => {
    const shuffled = [...items];
    for (let last = shuffled.length - 1; last > 0; last--) {
      state = (state * 48_271) % 2_147_483_647;
      const other = state % (last + 1);
      [shuffled[last], shuffled[other]] = [shuffled[other], shuffled[last]];
    }
    return shuffled;
  };
}

/**
 * Iterated local search: exchange one speaker at a time while that helps, then start again, by turns
 * from the best so far with two speakers moved, and from nothing. Stops after a fixed amount of work.
 */
export function searchByExchange(problem: SearchProblem, budget = HEURISTIC_WORK): number[] | undefined {
  const { transfer, choose, clash, onProgress } = problem;
  const scorer = new Scorer(transfer, choose);
  const shuffle = seededShuffle();
  const everyone = indices(transfer.columns);
  const exchanges = indices(choose * everyone.length);
  const fits = (chosen: number[], candidate: number, leaving = -1): boolean =>
    chosen.every((other) => other !== candidate && (other === leaving || !clash(other, candidate)));

  const firstThatFit = (order: number[]): number[] | undefined => {
    const chosen: number[] = [];
    for (const candidate of order) {
      if (fits(chosen, candidate) && chosen.push(candidate) === choose) return chosen;
    }
    return undefined;
  };

  const descend = (chosen: number[]): void => {
    let sum = scorer.sumBelow(chosen, Number.POSITIVE_INFINITY);
    const order = shuffle(exchanges);
    for (let step = 0, failed = 0; failed < order.length && scorer.work < budget; step++, failed++) {
      const exchange = order[step % order.length];
      const slot = exchange % choose;
      const candidate = Math.floor(exchange / choose);
      if (!fits(chosen, candidate, chosen[slot])) continue;
      const trial = scorer.sumBelow(chosen.with(slot, candidate), sum);
      if (trial < sum) [sum, chosen[slot], failed] = [trial, candidate, 0];
      onProgress(Math.min(1, scorer.work / budget));
    }
  };

  // Taking them in order packs a line or an arc as tightly as it can be packed.
  const packed = firstThatFit(everyone);
  for (let round = 0; scorer.work < budget; round++) {
    const kept = round % 2 === 1 ? shuffle(scorer.best ?? []).slice(2) : [];
    const start = firstThatFit([...kept, ...shuffle(everyone)]) ?? packed ?? scorer.best?.slice();
    if (start) descend(start);
    else if (round > 1000) break;
  }
  return scorer.best;
}
