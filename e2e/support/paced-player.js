// A player that takes stereo float32 at the pace of a device, and appends it to a file: paced-player.js FILE RATE.
import { appendFileSync, readSync } from "node:fs";

const [path, rate] = process.argv.slice(2);
const FRAME_BYTES = 8;
const block = Buffer.alloc(1024 * FRAME_BYTES);
const sleeper = new Int32Array(new SharedArrayBuffer(4));

for (let dueMs = performance.now(); ; ) {
  const length = readSync(0, block);
  if (length === 0) break;
  appendFileSync(path, block.subarray(0, length));
  dueMs = Math.max(dueMs, performance.now() - 100) + (1000 * length) / FRAME_BYTES / Number(rate);
  Atomics.wait(sleeper, 0, 0, Math.max(0, dueMs - performance.now()));
}
