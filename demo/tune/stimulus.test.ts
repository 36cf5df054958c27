import { expect, test } from "vitest";
import { realFft } from "../../src/math/fft.ts";
import { powerOf } from "../../src/math/spectrum.ts";
import { seededRandom } from "../../test-support/random.ts";
import { gainToEar, matchingGains, pulsedNoise } from "./stimulus.ts";

test("the noise keeps to its band, so that no click or hiss masks the null", () => {
  const noise = pulsedNoise([700, 2000], 12_000, seededRandom(1));
  const power = powerOf(realFft(noise, 16_384));
  const sum = (isCounted) =>
    power.reduce((total, value, bin) => total + (isCounted((bin * 12_000) / 16_384) ? value : 0), 0);
  expect(sum((hz) => hz < 600 || hz > 2100) / sum(() => true)).toBeLessThan(1e-5);
  expect(Math.max(...noise.map(Math.abs))).toBeLessThan(0.5);
});

test("the level at an ear follows the closed form, and the louder candidate is turned down", () => {
  // At a quarter of the rate, one frame of delay is −j. The path from the second driver is +j.
  const response = {
    frequencies: [2000],
    plant: [
      [
        [],
        [
          [1, 0],
          [0, 1],
        ],
      ],
    ],
  };
  const filters = (cross) => ({
    inputs: 2,
    outputs: 2,
    sampleRate: 8000,
    taps: [
      [0, 0],
      [0, 0],
      [1, 0],
      [0, cross],
    ].map((taps) => Float32Array.from(taps)),
  });
  const gains = [0.5, -0.25].map((cross) => gainToEar(filters(cross), response, 1));
  expect(gains).toEqual([expect.closeTo(1.5), expect.closeTo(0.75)]);
  expect(matchingGains(gains)).toEqual([expect.closeTo(0.5), 1]);
});
