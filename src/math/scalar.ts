export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

export const nextPowerOfTwo = (value: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, value)));

export const dbToGain = (decibels: number): number => 10 ** (decibels / 20);

/** Silence gives −300 dB rather than −∞, so that figures stay finite and survive JSON. */
export const powerToDb = (power: number): number => 10 * Math.log10(Math.max(power, 1e-30));

export const gainToDb = (gain: number): number => powerToDb(gain * gain);

/** 0 at `from`, 1 at `to`, and level at both. */
export function smoothStep(value: number, from: number, to: number): number {
  const progress = clamp((value - from) / (to - from), 0, 1);
  return progress * progress * (3 - 2 * progress);
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum / values.length;
}

/** The upper middle value of an even count, and undefined for none. */
export const median = (values: readonly number[]): number =>
  Float64Array.from(values).sort()[values.length >> 1];

export function standardDeviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
}
