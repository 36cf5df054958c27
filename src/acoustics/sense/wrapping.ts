import { indices, peakIndex } from "../../math/samples.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import { responseOf } from "../heads/hrir-shells.ts";
import type { RoomResponses } from "../rooms/measured-room.ts";
import { inMilliseconds } from "./ear-cues.ts";

/** Longer than the delay between the ears, so that the gap between them is not taken for the silence before both. */
const QUIET_SECONDS = 0.001;
/** Silence is this far below the peak's power, or not clear of the noise: the lower quartile of so many taps. */
const QUIET_SHARE = 1e-3;
const NOISE_TAPS = 64;
/** With less of the energy than this on either side of the join, nothing is lost by leaving it. */
const WRAPPED_SHARE = 1e-3;
/** How far the sound on both sides of the join stands above the silence before it. */
const CLEAR_POWER_RATIO = 10;
/** Summed over so many responses, noise is steady, and a tail that stands only this far above it is still a tail. */
const STEADY = { responses: 16, powerRatio: 2 };
const SAMPLED_MEASUREMENTS = 53;

function addSquares(sum: Float64Array, response: Float32Array): void {
  for (let tap = 0; tap < sum.length; tap++) sum[tap] += response[tap] * response[tap];
}

/**
 * How many taps must move from the end to the start, for the sound to follow its silence. 0 if it already does.
 * `responses` is [response][tap]. A cause comes before its effect, so a sound that swells at the end and carries on
 * at the start began before time zero, and an inverse FFT wrapped it round.
 */
function wrappedTaps(responses: readonly Float32Array[], tapCount: number, sampleRate: number): number {
  const powers = new Float64Array(tapCount);
  for (const response of responses) addSquares(powers, response);
  const at = (tap: number): number => powers[(tap + 2 * tapCount) % tapCount];
  const energyIn = (first: number, taps: number): number => {
    let sum = 0;
    for (let tap = first; tap < first + taps; tap++) sum += at(tap);
    return sum;
  };
  const stretch = Math.ceil(Math.min(QUIET_SECONDS * sampleRate, tapCount / 4));
  const peak = peakIndex(powers);
  const noise = Float64Array.from(indices(NOISE_TAPS), (step) =>
    at(Math.floor((step * tapCount) / NOISE_TAPS)),
  ).sort();
  const quiet = Math.max(QUIET_SHARE * powers[peak], CLEAR_POWER_RATIO * noise[NOISE_TAPS / 4]);
  let start = peak;
  for (let tap = peak - 1; start - tap <= stretch; tap--) {
    if (peak - tap >= tapCount) return 0;
    if (at(tap) > quiet) start = tap;
  }
  const early = start < 0 ? -start : tapCount - start;
  if (early > tapCount / 2) return 0;
  const least = WRAPPED_SHARE * energyIn(0, tapCount);
  const floorOver = (taps: number, ratio: number): number =>
    Math.max(least, ratio * energyIn(start - taps, taps));
  const tailRatio = responses.length >= STEADY.responses ? STEADY.powerRatio : CLEAR_POWER_RATIO;
  // The join may fall between a room's echoes, so a longer stretch is tried too.
  const carriesOn = [stretch, tapCount >> 3].some((taps) => energyIn(0, taps) > floorOver(taps, tailRatio));
  const isWrapped = carriesOn && energyIn(-early, early) > floorOver(stretch, CLEAR_POWER_RATIO);
  return isWrapped ? early + Math.ceil(stretch / 2) : 0;
}

function rotate(response: Float32Array, taps: number, rotated: Float32Array): Float32Array {
  const split = response.length - (taps % response.length);
  rotated.set(response.subarray(split));
  rotated.set(response.subarray(0, split), response.length - split);
  return rotated;
}

const wrappedWarning = (name: string, seconds: number): string =>
  `In ${name}, the sound starts before time zero, so its start has wrapped round to the end of the responses. earfield repaired that by moving the last ${inMilliseconds(seconds)} of each to its start. To correct the file, export it with more delay.`;

/** One rotation for the whole set, which keeps every difference in time. */
export function unwrapHead(hrirs: HrirSet): { hrirs: HrirSet; warnings: string[] } {
  const { name, tapCount, sampleRate } = hrirs;
  const count = hrirs.delaysSamples.length / 2;
  const sampled = indices(Math.min(count, SAMPLED_MEASUREMENTS)).flatMap((at, _, { length }) =>
    [0, 1].map((ear) => responseOf(hrirs, Math.floor((at * count) / length), ear)),
  );
  const taps = wrappedTaps(sampled, tapCount, sampleRate);
  if (taps === 0) return { hrirs, warnings: [] };
  const responses = new Float32Array(hrirs.responses.length);
  for (let start = 0; start < responses.length; start += tapCount)
    rotate(
      hrirs.responses.subarray(start, start + tapCount),
      taps,
      responses.subarray(start, start + tapCount),
    );
  return { hrirs: { ...hrirs, responses }, warnings: [wrappedWarning(name, taps / sampleRate)] };
}

/** The same, by as much as the nearest speaker needs. */
export function unwrapRoom(measurement: RoomResponses): { measurement: RoomResponses; warnings: string[] } {
  const { name, sampleRate, responses } = measurement;
  const taps = Math.max(
    ...responses.map((ears) =>
      ears.every(({ length }) => length === ears[0].length)
        ? wrappedTaps(ears, ears[0].length, sampleRate)
        : 0,
    ),
  );
  if (taps === 0) return { measurement, warnings: [] };
  const rotated = responses.map((ears) => ears.map((ear) => rotate(ear, taps, new Float32Array(ear.length))));
  return {
    measurement: { ...measurement, responses: rotated },
    warnings: [wrappedWarning(name, taps / sampleRate)],
  };
}
