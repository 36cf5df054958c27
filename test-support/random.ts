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

export function seededNoise(frames: number, seed: number, amplitude = 1): Float32Array<ArrayBuffer> {
  const random = seededRandom(seed);
  return new Float32Array(frames).map(() => amplitude * (2 * random() - 1));
}
