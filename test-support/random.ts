import { seededRandom } from "../src/math/random.ts";

export { seededRandom };

export function seededNoise(frames: number, seed: number, amplitude = 1): Float32Array<ArrayBuffer> {
  const random = seededRandom(seed);
  return new Float32Array(frames).map(() => amplitude * (2 * random() - 1));
}
