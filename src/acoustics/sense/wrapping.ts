import { peakIndex } from "../../math/samples.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import type { RoomResponses } from "../rooms/measured-room.ts";
import { inMilliseconds } from "./ear-cues.ts";

/** Longer than the delay between the ears, so that the gap between them is not taken for the silence before both. */
const QUIET_SECONDS = 0.001;
/** Beside the peak's power. */
const QUIET_SHARE = 1e-3;
/** With less of the energy than this on either side of the join, nothing is lost by leaving it. */
const WRAPPED_SHARE = 1e-3;
/** How far the sound on both sides of the join stands above the silence before it. */
const CLEAR_POWER_RATIO = 10;

/**
 * How many taps must move from the end to the start, for the sound to follow its silence. 0 if it already does.
 * `responses` is [response][tap]. A cause comes before its effect, so a sound that swells at the end and carries on
 * at the start began before time zero, and an inverse FFT wrapped it round.
 */
function wrappedTaps(responses: readonly Float32Array[], tapCount: number, sampleRate: number): number {
  const powers = new Float64Array(tapCount);
  for (const response of responses) {
    for (let tap = 0; tap < tapCount; tap++) powers[tap] += response[tap] * response[tap];
  }
  const at = (tap: number): number => powers[(tap + 2 * tapCount) % tapCount];
  const energyIn = (first: number, taps: number): number => {
    let sum = 0;
    for (let tap = first; tap < first + taps; tap++) sum += at(tap);
    return sum;
  };
  const stretch = Math.ceil(Math.min(QUIET_SECONDS * sampleRate, tapCount / 4));
  const peak = peakIndex(powers);
  let start = peak;
  for (let tap = peak - 1; start - tap <= stretch; tap--) {
    if (peak - tap >= tapCount) return 0;
    if (at(tap) > QUIET_SHARE * powers[peak]) start = tap;
  }
  const early = start < 0 ? -start : tapCount - start;
  if (early > tapCount / 2) return 0;
  const total = energyIn(0, tapCount);
  const floor = Math.max(WRAPPED_SHARE * total, CLEAR_POWER_RATIO * energyIn(start - stretch, stretch));
  const isWrapped = energyIn(-early, early) > floor && energyIn(0, stretch) > floor;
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
  const split = (all: Float32Array): Float32Array[] =>
    Array.from(hrirs.delaysSamples, (_, index) => all.subarray(index * tapCount, (index + 1) * tapCount));
  const stored = split(hrirs.responses);
  const taps = wrappedTaps(stored, tapCount, sampleRate);
  if (taps === 0) return { hrirs, warnings: [] };
  const responses = new Float32Array(hrirs.responses.length);
  for (const [index, rotated] of split(responses).entries()) rotate(stored[index], taps, rotated);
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
