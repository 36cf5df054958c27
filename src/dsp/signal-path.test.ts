import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import {
  convolveDirectly,
  errorDb,
  noiseChannels,
  noiseFilters,
  processInBlocks,
} from "../../test-support/convolution.ts";
import { SignalPath } from "./signal-path.ts";

function pathThrough(filters, volume) {
  const path = new SignalPath(
    { ...filters, tapCount: filters.taps[0].length },
    { sampleRate: 48_000, volume },
  );
  path.convolver.setFilters(filters);
  return path;
}

function gainOf(gain) {
  return { inputs: 1, outputs: 1, sampleRate: 48_000, taps: [Float32Array.of(gain)] };
}

test("it is the convolution, times the volume, delayed by the latency that it reports", () => {
  const filters = noiseFilters(2, 3, 300, 1);
  const signals = noiseChannels(2, 2000, 1);
  const path = pathThrough(filters, 0.25);
  const expected = convolveDirectly(filters, signals).map((channel) =>
    channel.map((_, frame) => 0.25 * (channel[frame - path.latencyFrames] ?? 0)),
  );
  expect(errorDb(processInBlocks(path, signals, 3, [441]), expected)).toBeLessThan(-110);
});

test("the volume ramps without a step, even when changed in mid-ramp, and arrives exactly", () => {
  const path = pathThrough(gainOf(1), 0);
  const volumes = new Map([
    [0, 1],
    [700, 0.2],
    [1000, 0.9],
    [4000, 0],
  ]);
  const [output] = processInBlocks(path, [new Float32Array(6000).fill(1)], 1, [100], (frame) => {
    if (volumes.has(frame)) path.setVolume(volumes.get(frame));
  });
  expect(Math.max(...output.map((value, frame) => Math.abs(value - (output[frame - 1] ?? 0))))).toBeLessThan(
    1e-3,
  );
  expect(output[3900]).toBeCloseTo(0.9, 5);
  expect(output[5999]).toBe(0);
  expect(() => path.setVolume(Number.NaN)).toThrow(/finite linear gain/);
});

test("the limiter comes after the volume", () => {
  const peakAt = (volume) =>
    Math.max(
      ...processInBlocks(pathThrough(gainOf(4), volume), [new Float32Array(500).fill(1)], 1, [128])[0],
    );
  expect(peakAt(0.125)).toBeCloseTo(0.5, 5);
  expect(peakAt(2)).toBe(1);
});

test("playing, swapping and limiting allocate nothing", () => {
  const probe = fileURLToPath(new URL("../../test-support/allocation-probe.ts", import.meta.url));
  // Without background compilation, the warm-up ends at the same point however busy the machine is.
  const flags = ["--expose-gc", "--no-concurrent-recompilation", "--no-concurrent-osr", "--import", "tsx"];
  const { calls, clean, leaky } = JSON.parse(
    execFileSync(process.execPath, [...flags, probe], { encoding: "utf8" }),
  );
  // The smallest allocation is 12 bytes, so under a byte a call is the measurement's own garbage.
  expect(clean.collections).toBe(0);
  expect(clean.bytes).toBeLessThan(calls);
  expect(leaky.collections > 0 || leaky.bytes > 12 * calls).toBe(true);
});
