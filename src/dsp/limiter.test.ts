import fc from "fast-check";
import { expect, test } from "vitest";
import { noiseChannels, processInBlocks } from "../../test-support/convolution.ts";
import { Limiter, limiterLatencyFrames } from "./limiter.ts";

const RATE = 48_000;
const LATENCY = 48;

function limit(signals, blockSizes = [128], sampleRate = RATE) {
  return processInBlocks(new Limiter(signals.length, sampleRate), signals, signals.length, blockSizes);
}

function delayed(signal, frames) {
  return signal.map((_, frame) => signal[frame - frames] ?? 0);
}

test("the look-ahead is at most 1 ms", () => {
  expect([16_000, 44_100, 48_000, 192_000].map(limiterLatencyFrames)).toEqual([16, 44, 48, 192]);
});

test.each([16_000, 44_100, 192_000])("up to the ceiling it is a pure delay at %i Hz", (sampleRate) => {
  const signals = noiseChannels(3, 1000, 1).map((signal) => signal.fill(1, 10, 20).fill(-1, 20, 30));
  const expected = signals.map((signal) => delayed(signal, limiterLatencyFrames(sampleRate)));
  expect(limit(signals, [128, 1, 441], sampleRate)).toEqual(expected);
});

test("one gain keeps every channel under the ceiling without clipping, whatever the block size", () => {
  const burst = fc.record({
    start: fc.nat(3000),
    frames: fc.nat(300),
    decibels: fc.nat(120),
    channel: fc.nat(1),
  });
  fc.assert(
    fc.property(
      fc.array(burst, { minLength: 1, maxLength: 6 }),
      fc.array(fc.integer({ min: 1, max: 500 }), { minLength: 1, maxLength: 4 }),
      fc.constantFrom(16_000, 44_100, 192_000),
      (bursts, blockSizes, sampleRate) => {
        const signals = noiseChannels(2, 4000, 1, 0.9);
        for (const { start, frames, decibels, channel } of bursts) {
          signals[channel].set(noiseChannels(1, frames, start, 10 ** (decibels / 20))[0], start);
        }
        // A steady pilot on a third channel shows the gain.
        const all = [...signals, new Float32Array(4000).fill(0.5)];
        const actual = limit(all, blockSizes, sampleRate);
        const reference = limit(all, [128], sampleRate);
        for (const [channel, signal] of signals.entries()) {
          const late = delayed(signal, limiterLatencyFrames(sampleRate));
          const isRight = (sample, frame) =>
            Math.abs(sample) <= 1 &&
            Math.abs(sample - late[frame] * 2 * actual[2][frame]) < 1e-6 &&
            sample === reference[channel][frame];
          expect(actual[channel].every(isRight)).toBe(true);
        }
      },
    ),
    { seed: 3, numRuns: 40 },
  );
});

test("the gain falls and recovers smoothly, and returns to exactly 1", () => {
  const spike = new Float32Array(RATE);
  spike[1000] = 4;
  const [limited, gain] = limit([spike, new Float32Array(RATE).fill(1)]);
  expect(limited[1000 + LATENCY]).toBeCloseTo(1, 6);
  expect(gain[999]).toBe(1);
  const steps = gain.map((value, frame) => Math.abs(value - gain[frame - 1]));
  expect(Math.max(...steps.subarray(999, 1100))).toBeLessThan((1.6 * 0.75) / LATENCY);
  expect(Math.max(...steps.subarray(1100))).toBeLessThan(3e-4);
  expect(gain.subarray(0.7 * RATE).every((value) => value === 1)).toBe(true);
});

test("a loud 30 Hz tone is turned down, not distorted", () => {
  const sine = Float32Array.from({ length: RATE / 2 }, (_, frame) =>
    Math.sin((2 * Math.PI * 30 * frame) / RATE),
  );
  const [actual] = limit([sine.map((sample) => 4 * sample)]);
  const expected = delayed(sine, LATENCY);
  expect(
    Math.max(...actual.map((sample, frame) => Math.abs(sample - expected[frame])).subarray(2000)),
  ).toBeLessThan(1e-5);
});

test.each([Number.NaN, Number.POSITIVE_INFINITY, -3e38])("%d becomes silence and leaves no mark", (value) => {
  const run = (sample) => limit(noiseChannels(2, 500, 1).map((signal) => signal.fill(sample, 100, 103)));
  expect(run(value)).toEqual(run(0));
});
