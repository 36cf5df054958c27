import { createHash } from "node:crypto";

const PROJECTIONS = 24;

export interface Fingerprint {
  channels: number;
  frames: number;
  /** The root of the sum of all squared samples. */
  norm: number;
  /** Sums of all samples, each under its own fixed pattern of signs. */
  projections: number[];
}

export function fingerprintOf(channels: Float32Array[]): Fingerprint {
  const sums = new Float64Array(PROJECTIONS);
  let energy = 0;
  channels.forEach((samples, channel) => {
    const outputLength = (samples.length * PROJECTIONS) / 8;
    const bits = createHash("shake128", { outputLength }).update(String(channel)).digest();
    let bit = 0;
    for (const sample of samples) {
      energy += sample ** 2;
      for (let sum = 0; sum < PROJECTIONS; sum++, bit++)
        sums[sum] += (bits[bit >> 3] >> (bit & 7)) & 1 ? sample : -sample;
    }
  });
  const rounded = (value: number): number => Number(value.toPrecision(9));
  const [norm, projections] = [rounded(Math.sqrt(energy)), Array.from(sums, rounded)];
  return { channels: channels.length, frames: channels[0].length, norm, projections };
}

/**
 * The energy of the difference between two signals, relative to the first. For random signs s, E[(s·e)²] = ‖e‖²
 * (Achlioptas 2003), and the mean of 24 squares has a standard deviation of about 1.3 dB.
 */
export function differenceDb(released: Fingerprint, today: Fingerprint): number {
  const squares = released.projections.map((sum, index) => (sum - today.projections[index]) ** 2);
  return 10 * Math.log10(squares.reduce((a, b) => a + b) / squares.length / released.norm ** 2);
}
