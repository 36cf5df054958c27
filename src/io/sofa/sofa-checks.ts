import type { HrirSet } from "../../acoustics/hrir-set.ts";

/** Sources at least 30° from the median plane shadow one ear clearly. */
const LATERAL_SINE = 0.5;
/** A head, its torso and a loudspeaker have all rung down by then. */
export const LATE_AFTER_MS = 20;
/** Interaural differences that only a source at the side gives. */
const CLEAR_LEVEL_DB = 2;
const CLEAR_LAG_S = 0.0003;

function response(hrirs: HrirSet, measurement: number, ear: number): Float32Array {
  const start = (2 * measurement + ear) * hrirs.tapCount;
  return hrirs.responses.subarray(start, start + hrirs.tapCount);
}

function energy(samples: Float32Array): number {
  let sum = 0;
  for (let tap = 0; tap < samples.length; tap++) sum += samples[tap] * samples[tap];
  return sum;
}

function peakIndex(samples: Float32Array): number {
  let peak = 0;
  for (let tap = 1; tap < samples.length; tap++)
    if (Math.abs(samples[tap]) > Math.abs(samples[peak])) peak = tap;
  return peak;
}

/** [measurement][left, right]: the sum of squares of each response. */
export function responseEnergies(hrirs: HrirSet): Float64Array {
  return Float64Array.from(hrirs.delaysSamples, (_, index) => energy(response(hrirs, index >> 1, index & 1)));
}

/**
 * How much louder the ear that faces a lateral source is than the other, on average. Negative means that left
 * and right are exchanged. Each side is averaged alone, so that unequal microphone gains cancel.
 */
export function nearEarAdvantageDb(hrirs: HrirSet, energies: Float64Array): number {
  const sides = [1, -1].map((sign) => ({ sign, sumDb: 0, count: 0 }));
  for (let measurement = 0; measurement < energies.length / 2; measurement++) {
    const [x, y, z] = hrirs.positions.subarray(3 * measurement, 3 * measurement + 3);
    const leftOverRightDb = 10 * Math.log10(energies[2 * measurement] / energies[2 * measurement + 1]);
    if (Math.abs(y) < LATERAL_SINE * Math.hypot(x, y, z) || !Number.isFinite(leftOverRightDb)) continue;
    const side = sides[y > 0 ? 0 : 1];
    side.sumDb += side.sign * leftOverRightDb;
    side.count++;
  }
  const measured = sides.filter((side) => side.count > 0);
  return measured.reduce((mean, side) => mean + side.sumDb / side.count / measured.length, 0);
}

/** Whether the louder ear is nearly always the later one, which no head does. Time is circular here. */
export function runsBackwards(responses: Float32Array, tapCount: number, sampleRate: number): boolean {
  let later = 0;
  let earlier = 0;
  for (let start = 0; start < responses.length; start += 2 * tapCount) {
    const [left, right] = [start, start + tapCount].map((at) => responses.subarray(at, at + tapCount));
    const leftOverRightDb = 10 * Math.log10(energy(left) / energy(right));
    const leftLagTaps = ((peakIndex(left) - peakIndex(right) + 1.5 * tapCount) % tapCount) - tapCount / 2;
    if (!(Math.abs(leftOverRightDb) > CLEAR_LEVEL_DB) || Math.abs(leftLagTaps) < CLEAR_LAG_S * sampleRate)
      continue;
    if (leftOverRightDb * leftLagTaps > 0) later++;
    else earlier++;
  }
  return later > 3 * earlier;
}

/** The share of all energy that arrives more than LATE_AFTER_MS after the peak of its response. */
export function lateEnergyDb(hrirs: HrirSet, energies: Float64Array): number {
  const lateTaps = Math.round((LATE_AFTER_MS / 1000) * hrirs.sampleRate);
  if (hrirs.tapCount <= lateTaps) return Number.NEGATIVE_INFINITY;
  let late = 0;
  let total = 0;
  for (let index = 0; index < energies.length; index++) {
    const samples = response(hrirs, index >> 1, index & 1);
    late += energy(samples.subarray(peakIndex(samples) + lateTaps));
    total += energies[index];
  }
  return 10 * Math.log10(late / total);
}
