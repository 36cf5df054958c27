import { indices } from "./samples.ts";
import { standardDeviation } from "./scalar.ts";

/** Uniform in [0, 1), repeatable: a 32-bit xorshift generator. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Normal, with a mean of 0 and a variance of 1 (Box and Muller 1958). */
export function seededNormal(seed: number): () => number {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** An even `count` of normal values in opposite pairs, scaled so that even a few have exactly the right spread. */
export function balancedNormals(normal: () => number, count: number): number[] {
  const values = indices(count / 2)
    .map(normal)
    .flatMap((value) => [value, -value]);
  const spread = standardDeviation(values);
  return values.map((value) => value / spread);
}
