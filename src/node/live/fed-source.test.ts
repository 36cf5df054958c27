import fc from "fast-check";
import { expect, it } from "vitest";
import { recordingOfSamples } from "../files/recording.ts";
import { FedSource } from "./fed-source.ts";
import type { LiveCue } from "./live-types.ts";
import { followCue, RecordingFeed } from "./recording-feed.ts";

const RATE = 8000;
const ANGLE = (2 * Math.PI * 110) / RATE;

async function play(samples: Float32Array, loops: boolean, hasSoftEnds: boolean) {
  const recording = recordingOfSamples([samples], RATE);
  const start = { isPaused: false, loops, take: 0, fromFrame: 0 };
  const plan = { channels: 1, lengthFrames: samples.length, hasSoftEnds };
  const source = new FedSource(plan, start, RATE, (piece) => feed.refill(piece));
  const feed = new RecordingFeed(recording, start, {
    send: (piece) => source.add(piece),
    warn: expect.fail,
    fail: expect.fail,
  });
  await feed.start();
  const heard: number[] = [];
  async function run(blocks: number) {
    for (let block = 0; block < blocks; block++) {
      source.next();
      heard.push(...(source.isSilent ? source.blocks[0].map(() => 0) : source.blocks[0]));
      await new Promise(setImmediate);
    }
  }
  function cue(change: LiveCue) {
    feed.cue = followCue(feed.cue, change, recording);
    source.setCue(feed.cue);
  }
  return { source, heard, run, cue };
}

it.each([1, 100, 20_000])("plays %i frames exactly, once or in a loop", async (length) => {
  const ramp = Float32Array.from({ length }, (_, frame) => frame + 1);
  for (const loops of [false, true]) {
    const { source, heard, run } = await play(ramp, loops, false);
    await run(400);
    expect(heard.findIndex((sample, at) => sample !== (loops ? ramp[at % length] : (ramp[at] ?? 0)))).toBe(
      -1,
    );
    expect(source.endFrame).toBe(loops ? undefined : length);
  }
});

it("keeps its place over a pause, and plays again from a seek after its end", async () => {
  const ramp = Float32Array.from({ length: 5 * RATE }, (_, frame) => frame);
  const { source, heard, run, cue } = await play(ramp, false, false);
  await run(10);
  cue({ isPaused: true });
  await run(10);
  const paused = source.positionFrames;
  await run(50);
  expect([source.positionFrames, heard.at(-1)]).toEqual([paused, 0]);
  cue({ isPaused: false, fromSeconds: 99 });
  await run(10);
  expect(source.endFrame).toBeDefined();
  cue({ fromSeconds: 2 });
  await run(10);
  expect(heard.at(-1)).toBe(source.positionFrames - 1);
  expect(source.positionFrames / RATE).toBeCloseTo(2.15, 0);
  expect([source.endFrame, source.underruns]).toEqual([undefined, 0]);
});

it("makes no click at any pause, seek, seam or end", async () => {
  const tone = Float32Array.from({ length: 3001 }, (_, frame) => Math.cos(ANGLE * frame));
  const change = fc.record(
    {
      isPaused: fc.boolean(),
      loops: fc.boolean(),
      fromSeconds: fc.double({ min: 0, max: 0.4, noNaN: true }),
    },
    { requiredKeys: [] },
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(change, fc.oneof(fc.nat(2), fc.nat(40))), { maxLength: 15 }),
      async (presses) => {
        const { heard, run, cue } = await play(tone, true, true);
        for (const [wish, blocks] of [...presses, [{}, 30] as const]) {
          cue(wish);
          await run(blocks);
        }
        const largestStep = heard.reduce(
          (most, sample, at) => Math.max(most, Math.abs(sample - (heard[at - 1] ?? 0))),
          0,
        );
        // The tone's own, with the steepest that both fades can add.
        expect(largestStep).toBeLessThan(1.02 * Math.hypot(ANGLE, 1.5 / 40 + 1.5 / 240));
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});
