// A player with no buffer: it reads 256 frames at a time, in real time. For each block it writes to LOG, as float64,
// when it had the block, how late that was, and the first frame.
import { readSync, writeFileSync } from "node:fs";

const BLOCK_FRAMES = 256;
const [channels, sampleRate] = process.argv.slice(2, 4).map(Number);
const block = new Float32Array(BLOCK_FRAMES * channels);
const bytes = new Uint8Array(block.buffer);
const sleeper = new Int32Array(new SharedArrayBuffer(4));
const nowMs = () => Number(process.hrtime.bigint()) / 1e6;

function readBlock() {
  for (let filled = 0; filled < bytes.length; ) {
    const count = readSync(0, bytes, filled, bytes.length - filled);
    if (count === 0) return false;
    filled += count;
  }
  return true;
}

const rows = [];
readBlock();
for (let dueMs = nowMs(); ; ) {
  dueMs += (1000 * BLOCK_FRAMES) / sampleRate;
  Atomics.wait(sleeper, 0, 0, Math.max(0, dueMs - nowMs()));
  if (!readBlock()) break;
  rows.push(new Uint8Array(Float64Array.of(nowMs(), nowMs() - dueMs, ...block.subarray(0, channels)).buffer));
}
writeFileSync(process.argv[4], Buffer.concat(rows));
