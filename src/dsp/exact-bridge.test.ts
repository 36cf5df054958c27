import { expect, test } from "vitest";
import { ExactBridge } from "./exact-bridge.ts";

const RATE = 8000;
const STEP = (2 * Math.PI * 50) / RATE;
const tone = (frame) => Math.fround(0.5 * Math.cos(STEP * frame));

/** Fragments of 10 ms come on a clock that is `ppm` fast, and are read in bursts of 20 ms. */
function simulate(seconds, ppm, sampleAt = tone) {
  const bridge = new ExactBridge(1, RATE);
  bridge.start(0.04);
  const heard = new Float32Array(seconds * RATE);
  const fragment = new Float32Array(80);
  const speedsPpm = [];
  for (let read = 0, written = 0; read < heard.length; read += 32) {
    for (; read % 160 === 0 && written < read * (1 + ppm / 1e6); written += 80) {
      for (let frame = 0; frame < 80; frame++) fragment[frame] = sampleAt(written + frame);
      bridge.writeInterleaved(fragment, 80);
    }
    bridge.read(heard.subarray(read, read + 32));
    if (read % RATE === 0) speedsPpm.push(1e6 * (bridge.speed - 1));
  }
  return { bridge, speedsPpm, heard: heard.subarray(heard.findIndex(Boolean)) };
}

test("on one clock every sample is passed on as it came, from the first", () => {
  const { heard } = simulate(60, 0);
  expect(heard.findIndex((sample, frame) => sample !== tone(frame))).toBe(-1);
});

test.each([-100, 100])("clocks %i ppm apart are held together with no break or swing", (ppm) => {
  const { bridge, heard, speedsPpm } = simulate(600, ppm);
  expect(bridge.underruns).toBe(0);
  expect(Math.abs(bridge.delaySeconds - 0.04)).toBeLessThan(0.005);
  // Fragments make the fill a staircase, with a step of 10 ms every 100 s, so whole steps are averaged.
  expect(Math.abs(speedsPpm.slice(-300).reduce((sum, each) => sum + each) / 300 - ppm)).toBeLessThan(10);
  expect(Math.max(...speedsPpm.map(Math.abs))).toBeLessThan(2500);
  let click = 0;
  for (let frame = 2; frame < heard.length; frame++)
    click = Math.max(click, Math.abs(heard[frame] - 2 * heard[frame - 1] + heard[frame - 2]));
  // The tone's own second difference is 0.0008.
  expect(click).toBeLessThan(0.001);
});

test.each([-300, 300])("a pause takes up a drift of %i ppm, and the next sound is exact", (ppm) => {
  const start = 200 * RATE;
  const { bridge, heard } = simulate(205, ppm, (frame) => (frame < start ? 0 : tone(frame - start)));
  expect(heard.length).toBeGreaterThan(4 * RATE);
  expect(heard.findIndex((sample, frame) => sample !== tone(frame))).toBe(-1);
  // It may be off by a fragment and the bridge's slack of 4 ms. Left alone, it would be off by 60 ms.
  expect(Math.abs(bridge.delaySeconds - 0.04)).toBeLessThan(0.014);
});

test("a reader that waits for its input does not drain its own buffer unseen", () => {
  const bridge = new ExactBridge(1, RATE);
  bridge.start(0.04);
  const fragment = new Float32Array(80).fill(0.5);
  const block = new Float32Array(32);
  // The reader's clock is 100 ppm fast, and its buffer takes all that the queue can spare at the start.
  const wantedFrames = 0.06 * RATE;
  let bufferedFrames = 0;
  let leastFrames = wantedFrames;
  for (let tick = 0; tick < 600 * 50; tick++) {
    for (let fragments = 0; fragments < 2; fragments++) bridge.writeInterleaved(fragment, 80);
    if (tick < 2) continue;
    for (; bufferedFrames < wantedFrames; bufferedFrames += block.length) {
      if (bridge.isSteady && bridge.wouldRunDry(block.length)) break;
      bridge.read(block);
    }
    bufferedFrames -= 160 * (1 + 100e-6);
    leastFrames = Math.min(leastFrames, bufferedFrames);
  }
  expect(leastFrames).toBeGreaterThan(0);
  expect(bridge.underruns).toBe(0);
  expect(bufferedFrames).toBeGreaterThan(wantedFrames - 161);
});
