// The ways in which exports spoil heads and rooms, each with the words that should name it.
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { positionOf, responseOf } from "../src/acoustics/heads/hrir-shells.ts";
import { inverseRealFft, minimumPhase, realFft } from "../src/math/fft.ts";
import { seededRandom } from "../src/math/random.ts";
import { excerpt, indices, peakIndex, peakOf } from "../src/math/samples.ts";
import { nextPowerOfTwo } from "../src/math/scalar.ts";
import { powerOf } from "../src/math/spectrum.ts";
import { nearestMeasurement } from "./raw-heads.ts";
import type { Room } from "./rooms.ts";

/** `pairs` is [source][left, right]. `one` is the source to spoil, where only one is. */
export interface Damage {
  cause: RegExp;
  apply(pairs: Room, one: number): Room;
}

const eachEar = (change: (taps: Float32Array) => Float32Array) => (pairs: Room) =>
  pairs.map((ears) => ears.map(change));

const onsetOf = (taps: Float32Array): number => {
  const threshold = peakOf(taps) / 10;
  return taps.findIndex((value) => Math.abs(value) >= threshold);
};

function toMinimumPhase(taps: Float32Array): Float32Array {
  const gains = powerOf(realFft(taps, nextPowerOfTwo(2 * taps.length))).map(Math.sqrt);
  return Float32Array.from(inverseRealFft(minimumPhase(gains)).subarray(0, taps.length));
}

function normalised(taps: Float32Array): Float32Array {
  const peak = peakOf(taps);
  return taps.map((value) => value / peak);
}

/** Time zero is halfway between the ears' peaks, for the middle source. */
function wrapped(pairs: Room): Room {
  const centres = pairs
    .map(([left, right]) => (peakIndex(left) + peakIndex(right)) >> 1)
    .sort((a, b) => a - b);
  const zero = centres[(centres.length - 1) >> 1];
  return eachEar((taps) => taps.map((_, tap) => taps[(tap + zero) % taps.length]))(pairs);
}

/** No source keeps its place (Sattolo 1986). */
function shuffled(pairs: Room): Room {
  const [random, result] = [seededRandom(pairs.length), [...pairs]];
  for (let at = result.length - 1; at > 0; at--) {
    const other = Math.floor(random() * at);
    [result[at], result[other]] = [result[other], result[at]];
  }
  return result;
}

const NO_DELAY = /no delay between the ears|trimmed one by one. Export/;

export const DAMAGES = {
  "Peaks aligned": {
    cause: NO_DELAY,
    apply: eachEar((taps) => excerpt(taps, peakIndex(taps) - 24, taps.length)),
  },
  "Onsets aligned": {
    cause: NO_DELAY,
    apply: eachEar((taps) => excerpt(taps, onsetOf(taps) - 8, taps.length)),
  },
  "Minimum phase": { cause: NO_DELAY, apply: eachEar(toMinimumPhase) },
  "Ears normalised": { cause: /normalised one by one/, apply: eachEar(normalised) },
  "All ears swapped": { cause: /swapped/, apply: (pairs) => pairs.map((ears) => ears.toReversed()) },
  "One source's ears swapped": {
    cause: /(channels|ears) were probably swapped/,
    apply: (pairs, one) => pairs.with(one, pairs[one].toReversed()),
  },
  Shuffled: { cause: /order|speakers were swapped/, apply: shuffled },
  Wrapped: { cause: /wrapped round/, apply: wrapped },
} satisfies Record<string, Damage>;

export const pairsOf = (set: HrirSet): Room =>
  indices(set.positions.length / 3).map((measurement) =>
    [0, 1].map((ear) => responseOf(set, measurement, ear)),
  );

/** Where one source is spoilt, it is the nearest to 30° on the left. */
export function damagedHead(set: HrirSet, { apply }: Damage): HrirSet {
  const responses = new Float32Array(set.responses.length);
  for (const [index, taps] of apply(pairsOf(set), nearestMeasurement(set, 30).index).flat().entries())
    responses.set(taps, index * set.tapCount);
  return { ...set, responses, survey: undefined };
}

/** The measurements that pass `test`. */
export function subsetOf(
  set: HrirSet,
  test: (position: readonly number[], index: number) => boolean,
): HrirSet {
  const kept = indices(set.positions.length / 3).filter((index) => test(positionOf(set, index), index));
  const pick = (all: Float32Array | Float64Array, size: number): number[] =>
    kept.flatMap((index) => [...all.subarray(size * index, size * (index + 1))]);
  return {
    ...set,
    positions: Float64Array.from(pick(set.positions, 3)),
    responses: Float32Array.from(pick(set.responses, 2 * set.tapCount)),
    delaysSamples: Float64Array.from(pick(set.delaysSamples, 2)),
    survey: undefined,
  };
}
