/** 0, 1, … count − 1. */
export const indices = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** The sum of the squares. */
export function energyOf(samples: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < samples.length; index++) sum += samples[index] * samples[index];
  return sum;
}

/** The largest magnitude: 0 if there are no samples, NaN if one is NaN. */
export function peakOf(samples: ArrayLike<number>): number {
  let peak = 0;
  for (let index = 0; index < samples.length; index++) peak = Math.max(peak, Math.abs(samples[index]));
  return peak;
}

/** Where the largest magnitude first occurs: 0 if there are no samples. */
export function peakIndex(samples: ArrayLike<number>): number {
  let best = 0;
  let peak = Math.abs(samples[0]);
  for (let index = 1; index < samples.length; index++) {
    if (Math.abs(samples[index]) > peak) {
      best = index;
      peak = Math.abs(samples[index]);
    }
  }
  return best;
}

/** A copy of `length` samples from `first`, with zeros where that lies before the start or past the end. */
export function excerpt(samples: Float32Array, first: number, length: number): Float32Array {
  const piece = new Float32Array(length);
  const [from, to] = [Math.max(0, first), Math.min(samples.length, first + length)];
  if (from < to) piece.set(samples.subarray(from, to), from - first);
  return piece;
}
