import fc from "fast-check";
import { expect, test } from "vitest";
import {
  convolveDirectly,
  errorDb,
  noiseChannels,
  noiseFilters,
  processInBlocks,
  silentChannels,
} from "../../../test-support/convolution.ts";
import { Convolver } from "./convolver.ts";
import { FilterPacker } from "./filter-packer.ts";

const RATE = 48_000;

function tone(hertz, frames) {
  return Float32Array.from({ length: frames }, (_, frame) => Math.sin((2 * Math.PI * hertz * frame) / RATE));
}

/** The swapping rules, frame by frame, over each set's direct convolution. `swaps` maps frame → set. */
function blendByTheRules(renderings, swaps, fadeFrames) {
  return renderings[0].map((first, output) => {
    let current = 0;
    let incoming: number | undefined;
    let queued: number | undefined;
    let done = 0;
    return first.map((_, frame) => {
      queued = swaps.get(frame) ?? queued;
      if (incoming === undefined && queued !== undefined) [incoming, queued, done] = [queued, undefined, 0];
      const old = renderings[current][output][frame];
      if (incoming === undefined) return old;
      const weight = Math.min(1, ++done / fadeFrames);
      const blended = (1 - weight) * old + weight * renderings[incoming][output][frame];
      if (weight === 1) [current, incoming] = [incoming, undefined];
      return blended;
    });
  });
}

test("swaps at any moment crossfade the whole filter linearly, back to back, newest first", () => {
  const frames = 12_000;
  const signals = noiseChannels(2, frames, 1);
  const cases = [200, 1500, 9000].map((tapCount) => {
    // One tap in 23 is kept, so that direct convolution stays quick.
    const thin = (taps) => taps.map((tap, index) => (index % 23 === 0 ? tap : 0));
    const sets = [1, 2, 3].map((seed) => noiseFilters(2, 3, tapCount, seed));
    for (const set of sets) set.taps = set.taps.map(thin);
    return { tapCount, sets, renderings: sets.map((set) => convolveDirectly(set, signals)) };
  });
  fc.assert(
    fc.property(
      fc.nat(2),
      fc.oneof(fc.constantFrom(0, 1, 128, 512), fc.integer({ min: 2, max: 3000 })),
      fc.array(fc.oneof(fc.constant(128), fc.integer({ min: 1, max: 500 })), { minLength: 1, maxLength: 4 }),
      fc.array(fc.option(fc.nat(2), { freq: 2 }), { minLength: 1, maxLength: 30, size: "max" }),
      (which, crossfadeFrames, blockSizes, script) => {
        const { tapCount, sets, renderings } = cases[which];
        const shape = { inputs: 2, outputs: 3, tapCount };
        const packer = new FilterPacker(shape);
        const spectra = sets.map((set) => packer.pack(set));
        const convolver = new Convolver(shape, { crossfadeFrames });
        convolver.setSpectra(spectra[0]);
        const swaps = new Map();
        let block = 0;
        const actual = processInBlocks(convolver, signals, 3, blockSizes, (frame) => {
          const set = script[block++ % script.length];
          if (set === null) return;
          swaps.set(frame, set);
          convolver.setSpectra(spectra[set]);
        });
        expect(errorDb(actual, blendByTheRules(renderings, swaps, crossfadeFrames))).toBeLessThan(-110);
      },
    ),
    { seed: 2, numRuns: 60 },
  );
});

test.each([1, 640, 2048, 2100])("first filters that arrive at frame %i apply at once", (arrival) => {
  const filters = noiseFilters(1, 2, 4096, 1);
  const signals = noiseChannels(1, 6000, 1);
  const convolver = new Convolver({ inputs: 1, outputs: 2, tapCount: 4096 });
  const actual = processInBlocks(convolver, signals, 2, [arrival, 6000], (frame) => {
    if (frame > 0) convolver.setFilters(filters);
  });
  const expected = convolveDirectly(filters, signals).map((channel) => channel.fill(0, 0, arrival));
  expect(errorDb(actual, expected)).toBeLessThan(-110);
});

test.each([512, 20_000])(
  "an identical copy of %i taps leaves a 100 Hz tone the same, bit for bit",
  (tapCount) => {
    const filters = noiseFilters(1, 2, tapCount, 1);
    const run = (swaps) => {
      const convolver = new Convolver({ inputs: 1, outputs: 2, tapCount }, { crossfadeFrames: 333 });
      convolver.setFilters(filters);
      return processInBlocks(convolver, [tone(100, 30_000)], 2, [128], (frame) => {
        if (swaps && frame % 896 === 0) convolver.setFilters(structuredClone(filters));
      });
    };
    expect(errorDb(run(true), run(false))).toBe(Number.NEGATIVE_INFINITY);
  },
);

test("a new pose in every block at 180°/s leaves a 440 Hz tone clean, and the last pose is reached", () => {
  // Each ear's filter is a windowed-sinc delay, moving by ±0.33 ms·sin(yaw).
  const filtersAt = (yawDegrees) => {
    const taps = [1, -1].map((side) => {
      const delay = 64 + side * 16 * Math.sin((yawDegrees * Math.PI) / 180);
      return Float32Array.from({ length: 256 }, (_, tap) => {
        const x = Math.PI * (tap - delay);
        return x === 0 ? 1 : Math.abs(x) < 32 * Math.PI ? (Math.sin(x) / x) * Math.cos(x / 64) ** 2 : 0;
      });
    });
    return { inputs: 1, outputs: 2, sampleRate: RATE, taps };
  };
  const lastPoseFrame = 128 * 150;
  const yawAt = (frame) => -40 + (180 * frame) / RATE;
  const signals = [tone(440, lastPoseFrame + 3000)];
  const convolver = new Convolver({ inputs: 1, outputs: 2, tapCount: 256, swapsOften: true });
  const actual = processInBlocks(convolver, signals, 2, [128], (frame) => {
    if (frame <= lastPoseFrame) convolver.setFilters(filtersAt(yawAt(frame)));
  });

  // For a pure tone y[n−1] + y[n+1] = 2·cos(ω)·y[n], so what is left over is a click.
  const omega = (2 * Math.PI * 440) / RATE;
  let click = 0;
  let levelError = 0;
  for (const y of actual) {
    for (let n = 300; n < y.length - 1; n++) {
      click = Math.max(click, Math.abs(y[n - 1] + y[n + 1] - 2 * Math.cos(omega) * y[n]));
      const level = Math.hypot(y[n], (y[n + 1] - y[n - 1]) / (2 * Math.sin(omega)));
      levelError = Math.max(levelError, Math.abs(20 * Math.log10(level)));
    }
  }
  expect(20 * Math.log10(click)).toBeLessThan(-80);
  expect(levelError).toBeLessThan(0.05);

  const settled = (channels) => channels.map((channel) => channel.subarray(lastPoseFrame + 1024));
  const expected = convolveDirectly(filtersAt(yawAt(lastPoseFrame)), signals);
  expect(errorDb(settled(actual), settled(expected))).toBeLessThan(-110);
});

test("swapPending lasts until the fade begins, and the caller keeps its buffer", () => {
  const shape = { inputs: 1, outputs: 1, tapCount: 1 };
  const packer = new FilterPacker(shape);
  const convolver = new Convolver(shape, { crossfadeFrames: 4 });
  const buffer = new Float32Array(packer.floatCount);
  const swapTo = (gain) => {
    convolver.setSpectra(packer.pack({ ...shape, sampleRate: RATE, taps: [Float32Array.of(gain)] }, buffer));
    buffer.fill(Number.NaN);
  };
  const play = (frames) => {
    const block = silentChannels(1, frames);
    block[0].fill(1);
    convolver.process(block, block);
    return Array.from(block[0], Math.round);
  };
  swapTo(4);
  expect(convolver.swapPending).toBe(false);
  swapTo(8);
  expect(convolver.swapPending).toBe(true);
  expect(play(2)).toEqual([5, 6]);
  expect(convolver.swapPending).toBe(false);
  swapTo(100);
  swapTo(16);
  expect(play(1)).toEqual([7]);
  expect(convolver.swapPending).toBe(true);
  expect(play(6)).toEqual([8, 10, 12, 14, 16, 16]);
});
