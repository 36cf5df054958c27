import fc from "fast-check";
import { expect, test } from "vitest";
import { ClockBridge } from "./clock-bridge.ts";
import { DriftResampler } from "./drift-resampler.ts";

const RATE = 16_000;
const BLOCK = 256;
const STEP = (2 * Math.PI * 100) / RATE;

/** A tone is written in blocks on a clock that is `ppm` fast, and read in bursts of 20 ms. */
function simulate({ seconds, ppm = 0, isHeld = () => false, edit = () => {} }) {
  const bridge = new ClockBridge(1, RATE);
  bridge.start(0.05);
  const block = new Float32Array(BLOCK);
  const chunk = new Float32Array(64);
  const result = { bridge, click: 0, peak: 0, speeds: [] };
  let [written, last, earlier] = [0, 0, 0];
  for (let read = 0; read < seconds * RATE; read += 320) {
    for (; written < read * (1 + ppm / 1e6) && !isHeld(read / RATE); written += BLOCK) {
      for (let frame = 0; frame < BLOCK; frame++) block[frame] = 0.5 * Math.sin(STEP * (written + frame));
      edit(block, written / RATE, bridge);
      bridge.write(block);
    }
    for (let part = 0; part < 5; part++) {
      bridge.read(chunk);
      for (const sample of chunk) {
        result.click = Math.max(result.click, Math.abs(sample - 2 * last + earlier));
        result.peak = Math.max(result.peak, Math.abs(sample));
        earlier = last;
        last = sample;
      }
    }
    result.speeds.push(bridge.speed);
  }
  return result;
}

/** The tone's own second difference is 0.0008, and a cut makes up to 0.5. */
const NO_CLICK = 0.003;

test.each([-1000, -200, 200, 3000])("clocks %i ppm apart are held together", { timeout: 30_000 }, (ppm) => {
  const { bridge, click, speeds } = simulate({ seconds: 180, ppm });
  const settled = speeds.slice(-1500);
  const meanPpm = 1e6 * (settled.reduce((sum, speed) => sum + speed) / settled.length - 1);
  expect(Math.abs(meanPpm - ppm)).toBeLessThan(30);
  expect(bridge.underruns).toBe(0);
  expect(Math.abs(bridge.delaySeconds - 0.05)).toBeLessThan(0.002);
  expect(click).toBeLessThan(NO_CLICK);
});

test.each([-50_000, 50_000])(
  "a clock %i ppm out breaks up with fades, and the delay stays bounded",
  (ppm) => {
    const { bridge, click } = simulate({ seconds: 20, ppm });
    expect(bridge.underruns).toBeGreaterThan(1);
    expect(bridge.delaySeconds).toBeLessThan(0.4);
    expect(click).toBeLessThan(NO_CLICK);
  },
);

test("a stall of any length, and the burst after it, is one faded underrun", () => {
  const stall = fc.integer({ min: 100, max: 2000 });
  fc.assert(
    fc.property(stall, fc.integer({ min: 300, max: 400 }), (lengthMs, startMs) => {
      const isHeld = (time) => time > startMs / 1000 && time < (startMs + lengthMs) / 1000;
      const { bridge, click } = simulate({ seconds: 3, isHeld });
      expect([bridge.underruns, bridge.isPlaying]).toEqual([1, true]);
      expect(bridge.delaySeconds).toBeLessThan(0.08);
      expect(click).toBeLessThan(NO_CLICK);
    }),
    { seed: 5, numRuns: 15 },
  );
});

test("a reader at another nominal rate hears the same pitch", () => {
  const bridge = new ClockBridge(1, 44_100, 48_000);
  bridge.start(0.1);
  bridge.write(new Float32Array(4410 + 32).map((_, frame) => Math.sin((2 * Math.PI * frame) / 44.1)));
  const chunk = new Float32Array(240);
  for (let part = 0; part < 3; part++) bridge.read(chunk);
  for (let frame = 48; frame < 240; frame++) expect(chunk[frame]).toBeCloseTo(chunk[frame - 48], 3);
  expect(Math.max(...chunk)).toBeGreaterThan(0.99);
});

test("a pause is no underrun", () => {
  const edit = (_, time, bridge) => time > 0.9 && time < 0.95 && bridge.pause();
  const { bridge } = simulate({ seconds: 3, edit, isHeld: (time) => time > 1 && time < 2 });
  expect([bridge.underruns, bridge.isPlaying]).toEqual([0, true]);
});

test.each([Number.NaN, Number.POSITIVE_INFINITY, 1e6])("%f never gets through", (bad) => {
  const { peak } = simulate({ seconds: 2, edit: (block, time) => time > 1 && block.fill(bad, 7, 9) });
  expect(peak).toBeCloseTo(0.5, 2);
});

test.each([100, 1000, 10_000, 19_000])(
  "at 48 kHz, %i Hz is resampled to within -80 dB on each channel",
  (hertz) => {
    const [channels, frames, speed] = [7, 4000, 1.0007];
    const wave = (channel, frame) => 0.9 * Math.sin((2 * Math.PI * hertz * frame) / 48_000 + channel);
    const resampler = new DriftResampler(channels, frames);
    resampler.write(
      new Float32Array(channels * frames).map((_, at) => wave(Math.floor(at / frames), at % frames)),
    );
    const output = new Float32Array(channels);
    let worst = 0;
    for (let frame = 0; frame < 3500; frame++) {
      resampler.readFrame(output, 0, speed, 1);
      for (const [channel, sample] of output.entries()) {
        worst = Math.max(worst, Math.abs(sample - wave(channel, 15 + frame * speed)));
      }
    }
    expect(20 * Math.log10(worst / 0.9)).toBeLessThan(-80);
  },
);
