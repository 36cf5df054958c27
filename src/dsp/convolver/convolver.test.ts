import fc from "fast-check";
import { describe, expect, test } from "vitest";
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
import { planPartitions } from "./partition-plan.ts";

const ACCURACY_DB = -110;

function load(filters, options = {}) {
  const tapCount = Math.max(...filters.taps.map((taps) => taps.length));
  const convolver = new Convolver({ inputs: filters.inputs, outputs: filters.outputs, tapCount }, options);
  convolver.setFilters(filters);
  return convolver;
}

function sparseFilter(tapCount, positions) {
  const taps = new Float32Array(tapCount);
  for (const [index, position] of positions.entries()) taps[position] = (-0.9) ** index;
  return { inputs: 1, outputs: 1, sampleRate: 48_000, taps: [taps] };
}

function errorAgainstDirect(filters, frames, blockSizes, options = {}) {
  const signals = noiseChannels(filters.inputs, frames, 3);
  const actual = processInBlocks(load(filters, options), signals, filters.outputs, blockSizes);
  return errorDb(actual, convolveDirectly(filters, signals));
}

describe("against direct convolution", () => {
  test("any shape, ragged lengths, any plan and any run of block sizes", () => {
    const anyCase = fc.record({
      inputs: fc.integer({ min: 1, max: 3 }),
      outputs: fc.integer({ min: 1, max: 5 }),
      tapCount: fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1000, max: 3000 })),
      blockSize: fc.constantFrom(1, 64, 128, 441, 1024),
      blockSizes: fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 5 }),
      seed: fc.nat(1000),
    });
    fc.assert(
      fc.property(anyCase, ({ inputs, outputs, tapCount, blockSize, blockSizes, seed }) => {
        const filters = noiseFilters(inputs, outputs, tapCount, seed);
        filters.taps = filters.taps.map((taps, path) => taps.subarray(0, Math.max(0, tapCount - 37 * path)));
        expect(errorAgainstDirect(filters, tapCount + 1500, blockSizes, { blockSize })).toBeLessThan(
          ACCURACY_DB,
        );
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test.each([127, 128, 129, 255, 256, 257, 1023, 1024, 1025, 4095, 4096, 4097])(
    "one tap at either end or at a block's edge, in a filter of %i",
    (tapCount) => {
      for (const position of [0, 127, 128, tapCount - 1].filter((tap) => tap < tapCount)) {
        const filters = sparseFilter(tapCount, [position]);
        expect(errorAgainstDirect(filters, tapCount + 600, [128])).toBeLessThan(ACCURACY_DB);
      }
    },
  );

  test("2^20 taps, with one on each side of every boundary between stages", () => {
    const tapCount = 2 ** 20;
    const { stages } = planPartitions({ inputs: 1, outputs: 1, tapCount });
    expect(stages.length).toBeGreaterThan(2);
    const edges = stages.slice(1).flatMap(({ firstTap }) => [firstTap - 1, firstTap]);
    const filters = sparseFilter(tapCount, [tapCount - 1, 0, ...edges]);
    expect(errorAgainstDirect(filters, tapCount + 50_000, [128, 441])).toBeLessThan(ACCURACY_DB);
  });

  test.each([32, 64, 128, 256, 512, 1024, 2048, 4096, 8192])("a head of %i frames", (blockSize) => {
    const filters = sparseFilter(40_000, [0, 1, 5000, 17_001, 39_999]);
    expect(errorAgainstDirect(filters, 60_000, [blockSize], { blockSize })).toBeLessThan(ACCURACY_DB);
  });

  test("64 inputs and 128 outputs", () => {
    expect(errorAgainstDirect(noiseFilters(64, 128, 20, 1), 300, [128])).toBeLessThan(ACCURACY_DB);
  });

  test.each([1, 64, 256, 441])("a host block of %i frames", (frames) => {
    expect(errorAgainstDirect(noiseFilters(2, 2, 2500, 1), 5000, [frames])).toBeLessThan(ACCURACY_DB);
  });

  test("in place", () => {
    const filters = noiseFilters(2, 2, 500, 1);
    const signals = noiseChannels(2, 1000, 2);
    const expected = convolveDirectly(filters, signals);
    load(filters).process(signals, signals);
    expect(errorDb(signals, expected)).toBeLessThan(ACCURACY_DB);
  });
});

describe("awkward input", () => {
  const filters = noiseFilters(2, 2, 2500, 1);

  test.each([
    ["no channels", []],
    ["empty channels", silentChannels(2, 0)],
  ])("with %s the tail plays out, and the next sound plays normally", (_, nothing) => {
    const signals = noiseChannels(2, 128 * 80, 2).map((signal) => signal.fill(0, 128 * 5, 128 * 70));
    const convolver = load(filters);
    const source = {
      process: (inputs, outputs) => convolver.process(inputs[0].some(Boolean) ? inputs : nothing, outputs),
    };
    const actual = processInBlocks(source, signals, 2, [128]);
    expect(errorDb(actual, convolveDirectly(filters, signals))).toBeLessThan(ACCURACY_DB);
    expect(actual[0].subarray(128 * 60, 128 * 70).some(Boolean)).toBe(false);
  });

  test.each([Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 3e38, -1e20, 1e-42])(
    "a sample of %d counts as zero",
    (value) => {
      const run = (sample) => {
        const signals = noiseChannels(2, 4000, 2).map((signal) => signal.fill(sample, 126, 131));
        return processInBlocks(load(filters), signals, 2, [128, 3]);
      };
      expect(run(value)).toEqual(run(0));
    },
  );

  test("the largest taps and samples that are let in do not overflow", () => {
    const loudest = { ...filters, taps: filters.taps.map(() => new Float32Array(50_000).fill(2 ** 32)) };
    const signals = silentChannels(2, 60_000).map((signal) => signal.fill(2 ** 32));
    const [actual] = processInBlocks(load(loudest), signals, 2, [128]);
    expect(actual[59_999] / (2 * 50_000 * 2 ** 64)).toBeCloseTo(1, 4);
  });
});

describe("refusals", () => {
  test.each([
    [{ inputs: 0, outputs: 2, tapCount: 8 }, /inputs must be a whole number from 1 to 64/],
    [{ inputs: 2, outputs: 129, tapCount: 8 }, /outputs must be a whole number from 1 to 128/],
    [{ inputs: 2, outputs: 2, tapCount: 1.5 }, /taps must be a whole number/],
    [{ inputs: 64, outputs: 128, tapCount: 2 ** 20 }, /Shorten the filters to 4096 taps/],
  ])("the shape %o", (shape, message) => {
    expect(() => new Convolver(shape)).toThrow(message);
    expect(() => new FilterPacker(shape)).toThrow(message);
  });

  test("bad filters are named, and spoil neither those playing nor those queued", () => {
    const convolver = load(noiseFilters(2, 2, 200, 1), { crossfadeFrames: 0 });
    const queued = noiseFilters(2, 2, 200, 2);
    convolver.setFilters(queued);
    for (const value of [Number.NaN, Number.POSITIVE_INFINITY, 1e30]) {
      const bad = noiseFilters(2, 2, 200, 3);
      bad.taps[2][17] = value;
      expect(() => convolver.setFilters(bad)).toThrow(/Tap 17 of the filter from input 1 to output 0/);
    }
    expect(() => convolver.setFilters(noiseFilters(2, 3, 200, 1))).toThrow(/3 outputs/);
    expect(() => convolver.setFilters(noiseFilters(2, 2, 201, 1))).toThrow(/room for 200/);
    expect(() => convolver.setFilters({ ...queued, taps: queued.taps.slice(1) })).toThrow(/need 4 arrays/);
    expect(() => convolver.setSpectra(new Float32Array(8))).toThrow(/own shape/);

    const signals = noiseChannels(2, 600, 1);
    const actual = processInBlocks(convolver, signals, 2, [128]);
    expect(errorDb(actual, convolveDirectly(queued, signals))).toBeLessThan(ACCURACY_DB);
  });
});
