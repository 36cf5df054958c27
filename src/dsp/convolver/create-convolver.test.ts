import { expect, test } from "vitest";
import {
  convolveDirectly,
  errorDb,
  noiseChannels,
  noiseFilters,
  processInBlocks,
  silentChannels,
} from "../../../test-support/convolution.ts";
import { EarfieldError } from "../../errors.ts";
import { createConvolver } from "./create-convolver.ts";

test("direct taps of 1 and cross taps of −0.25 both survive loading", async () => {
  const taps = [[1], [-0.25], [-0.25], [1]];
  const convolver = await createConvolver({ inputs: 2, outputs: 2, sampleRate: 48_000, taps });
  const outputs = silentChannels(2, 2);
  convolver.process([Float32Array.of(1, 0), Float32Array.of(0, 1)], outputs);
  expect(
    errorDb(outputs, [
      [1, -0.25],
      [-0.25, 1],
    ]),
  ).toBeLessThan(-120);
});

test("maxTaps leaves room for longer filters, and reset forgets the past and ends every fade", async () => {
  const convolver = await createConvolver(noiseFilters(2, 2, 100, 1), { maxTaps: 3000, blockSize: 64 });
  const signals = noiseChannels(2, 4001, 1);
  const newest = noiseFilters(2, 2, 3000, 3);
  processInBlocks(convolver, signals, 2, [1000], (frame) => {
    if (frame === 4000) convolver.setFilters(noiseFilters(2, 2, 2000, 2));
  });
  convolver.setFilters(newest);
  convolver.reset();
  const actual = processInBlocks(convolver, signals, 2, [64]);
  expect(errorDb(actual, convolveDirectly(newest, signals))).toBeLessThan(-110);
});

test("mistakes get a message that says what to do", async () => {
  const filters = noiseFilters(2, 2, 100, 1);
  await expect(createConvolver(Promise.resolve(filters))).rejects.toThrow(/await it first/);
  await expect(createConvolver(undefined)).rejects.toThrow(EarfieldError);
  await expect(createConvolver(filters, { blockSize: 0 })).rejects.toThrow(/blockSize/);
  await expect(createConvolver(filters, { crossfadeFrames: -1 })).rejects.toThrow(/crossfadeFrames/);
  await expect(createConvolver(filters, { maxTaps: 1e9 })).rejects.toThrow(/maxTaps/);

  const convolver = await createConvolver(filters);
  expect(() => convolver.setFilters(noiseFilters(2, 2, 101, 1))).toThrow(/larger maxTaps/);
  expect(() => convolver.process(silentChannels(2, 8), silentChannels(1, 8))).toThrow(/2 outputs/);
  expect(() => convolver.process(silentChannels(3, 8), silentChannels(2, 8))).toThrow(/2 inputs/);
  expect(() => convolver.process(silentChannels(2, 9), silentChannels(2, 8))).toThrow(/differ in length/);
});
