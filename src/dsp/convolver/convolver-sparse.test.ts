import fc from "fast-check";
import { expect, test } from "vitest";
import {
  convolveDirectly,
  errorDb,
  noiseChannels,
  noiseFilters,
  processInBlocks,
} from "../../../test-support/convolution.ts";
import { Convolver } from "./convolver.ts";

const FRAMES = 24_000;

function anyStretch(length) {
  return fc.tuple(fc.nat(length), fc.nat(length)).map((ends) => ends.sort((a, b) => a - b));
}

test("skipping silent input and empty taps loses nothing, before or after a swap", () => {
  const shape = { inputs: 2, outputs: 5, tapCount: 14_000 };
  const anyCase = fc.record({
    paths: fc.array(fc.option(anyStretch(shape.tapCount), { freq: 2 }), { minLength: 9, maxLength: 9 }),
    gaps: fc.tuple(anyStretch(FRAMES), anyStretch(FRAMES)),
    blockFrames: fc.constantFrom(128, 100),
    swapBlock: fc.integer({ min: 1, max: 150 }),
  });
  fc.assert(
    fc.property(anyCase, ({ paths, gaps, blockFrames, swapBlock }) => {
      const dense = noiseFilters(2, 5, shape.tapCount, 1);
      const stretches = [[0, shape.tapCount], ...paths].map((stretch) => stretch ?? [0, 0]);
      const taps = dense.taps.map((all, path) => {
        const [from, to] = stretches[path];
        return all.map((tap, index) => (index >= from && index < to && index % 301 === 0 ? tap : 0));
      });
      const signals = noiseChannels(2, FRAMES, 2).map((signal, input) =>
        signal.fill(0, gaps[input][0] + 1, gaps[input][1]),
      );
      const convolver = new Convolver(shape);
      convolver.setFilters(dense);
      const actual = processInBlocks(convolver, signals, 5, [blockFrames], (frame) => {
        if (frame === swapBlock * blockFrames) convolver.setFilters({ ...dense, taps });
      });
      const settled = (channels) =>
        channels.map((channel) => channel.subarray(swapBlock * blockFrames + 512));
      const expected = convolveDirectly({ ...dense, taps }, signals);
      expect(errorDb(settled(actual), settled(expected))).toBeLessThan(-110);
    }),
    { seed: 3, numRuns: 15 },
  );
});
