import { expect, test } from "vitest";
import { OutputSolo } from "./output-solo.ts";
import { PeakMeter } from "./peak-meter.ts";

const RATE = 48_000;
const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

test("a solo fades the programme away, sounds one output quietly, and gives the programme back", () => {
  const solo = new OutputSolo(RATE);
  const play = (output) => {
    const channels = [0, 1, 2].map(() => new Float32Array(RATE / 2).fill(0.5));
    solo.select(output);
    solo.process(channels);
    return channels;
  };
  const [fading] = play(1);
  expect(peak(fading.map((sample, frame) => sample - (fading[frame - 1] ?? 0.5)))).toBeLessThan(0.001);
  const peaks = play(2).map(peak);
  expect(peaks.slice(0, 2)).toEqual([0, 0]);
  expect(peaks[2]).toBeGreaterThan(0.03);
  expect(peaks[2]).toBeLessThan(0.1);
  expect(play(null).map((channel) => channel.at(-1))).toEqual([0.5, 0.5, 0.5]);
});

test("a meter holds a peak, and falls by 20 dB in a quarter of a second", () => {
  const meter = new PeakMeter(2, RATE);
  meter.process([Float32Array.of(0.1, -0.5), Float32Array.of(0, 0)]);
  expect([...meter.levels]).toEqual([0.5, 0]);
  meter.process([0, 1].map(() => new Float32Array(RATE / 4)));
  expect(meter.levels[0]).toBeCloseTo(0.05, 6);
});
