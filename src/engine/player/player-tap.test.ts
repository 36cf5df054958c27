import { expect, test } from "vitest";
import { PLAYER_BLOCK_FRAMES } from "./player-protocol.ts";
import { PlayerTap } from "./player-tap.ts";

test.each([64, 128, 441])("engines that overlap are summed frame for frame, in quanta of %i", (frames) => {
  const sent = [];
  const postMessage = (block) => {
    sent.push(...block.subarray(PLAYER_BLOCK_FRAMES));
    tap.takeBack(block.fill(0));
  };
  const tap = new PlayerTap({ postMessage }, 100);
  for (let count = 0; count < 8; count++) tap.takeBack(new Float32Array(2 * PLAYER_BLOCK_FRAMES));
  const wave = (frame) => Math.sin(frame / 20);
  let sources = [tap.join()];
  for (let quantum = 0; quantum < 30; quantum++) {
    // One fades in as the other fades out, so their sum is the unbroken wave.
    if (quantum === 11) {
      sources[0].isLeaving = true;
      sources.unshift(tap.join());
    }
    const samples = new Float32Array(frames).map((_, frame) => wave(quantum * frames + frame));
    sources = sources.filter((source) => tap.add(source, [new Float32Array(frames), samples]));
  }
  expect(sources).toHaveLength(1);
  expect(sent).toHaveLength(Math.floor((30 * frames) / PLAYER_BLOCK_FRAMES) * PLAYER_BLOCK_FRAMES);
  expect(Math.max(...sent.map((sample, frame) => Math.abs(sample - wave(frame))).slice(100))).toBeLessThan(
    1e-6,
  );
});
