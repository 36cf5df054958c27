// From a tracker's packet to the change in what the player reads, for `earfield play rise-45` with one source.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { writeWav } from "../src/io/wav.ts";
import { seededNoise } from "../test-support/random.ts";
import { openTrackPacket } from "../test-support/tracker-messages.ts";
import { COMMAND, scratchFolder } from "./scratch.ts";

const CHANNELS = 90;
const TURNS = 30;
const TURN_DEG = 20;
const PACKET_MS = 10;
/** The player's block. A sound of this period gives the same block for as long as the head is still. */
const PERIOD_FRAMES = 256;

const nowMs = (): number => Number(process.hrtime.bigint()) / 1e6;
const quantile = (values: number[], share: number): number =>
  [...values].sort((a, b) => a - b)[Math.floor(share * (values.length - 1))];

const [sound, log] = ["sound.wav", "blocks"].map((name) => join(scratchFolder(), name));
writeFileSync(sound, writeWav({ sampleRate: 48_000, channels: [seededNoise(PERIOD_FRAMES, 1, 0.1)] }));
const player = `"${process.execPath}" "${join(import.meta.dirname, "clocked-player.js")}" {channels} {rate} "${log}"`;
const flags = ["--source", "30", "--loop", "--port", "0", "--udp", "0", "--player", player];
const play = spawn(process.execPath, [COMMAND, "play", "rise-45", sound, ...flags], {
  stdio: ["ignore", "pipe", "inherit"],
});
const port = Number(/UDP (\d+)/.exec(String(await once(play.stdout, "data")))?.[1]);

const socket = createSocket("udp4");
const turnsMs: number[] = [];
/** This loop does next to nothing, so where it oversleeps, the machine has held it up. */
const oversleptMs: number[] = [];
for (let turn = 0; turn <= TURNS; turn++) {
  const packet = openTrackPacket(0, 0, 0, TURN_DEG * (turn % 2), 0, 0);
  turnsMs.push(nowMs());
  // The lengths differ, so that turns fall at every point of a crossfade.
  for (let sent = 0; sent < 150 + (turn % 7); sent++) {
    socket.send(packet, port, "127.0.0.1");
    const dueMs = nowMs() + PACKET_MS;
    await sleep(PACKET_MS);
    oversleptMs.push(nowMs() - dueMs);
  }
}
turnsMs.push(nowMs());
socket.close();
play.kill("SIGINT");
await once(play, "exit");

const values = new Float64Array(new Uint8Array(readFileSync(log)).buffer);
const width = 2 + CHANNELS;
const blocks = Array.from({ length: values.length / width }, (_, row) => ({
  readMs: values[row * width],
  lateMs: values[row * width + 1],
  frame: values.subarray(row * width + 2, (row + 1) * width),
}));

/** How long after each turn a block first differs from the one before the turn, by this share of the whole change. */
const delaysMs = (share: number): number[] =>
  turnsMs.slice(1, -1).map((turnMs, turn) => {
    const [first, end] = [turnMs, turnsMs[turn + 2]].map((ms) =>
      blocks.findIndex(({ readMs }) => readMs >= ms),
    );
    const change = (at: number): number =>
      Math.hypot(...blocks[at].frame.map((sample, channel) => sample - blocks[first - 1].frame[channel]));
    let at = first;
    while (change(at) < share * change(end - 1)) at++;
    return blocks[at].readMs - turnMs;
  });

console.log(`${TURNS} sudden turns of ${TURN_DEG}°, from a tracker at about ${1000 / PACKET_MS} Hz`);
for (const share of [0.1, 0.5]) {
  const delays = delaysMs(share);
  console.log(
    `To ${100 * share}% of the change: median ${quantile(delays, 0.5).toFixed(0)} ms, longest ${quantile(delays, 1).toFixed(0)} ms`,
  );
}
const late = blocks.map(({ lateMs }) => lateMs);
console.log(
  `Of ${late.length} blocks, ${late.filter((ms) => ms > 20).length} were over 20 ms late, and the latest was ${quantile(late, 1).toFixed(1)} ms late`,
);
console.log(
  `An idle timer beside it was over 20 ms late ${oversleptMs.filter((ms) => ms > 20).length} times, and at most ${quantile(oversleptMs, 1).toFixed(1)} ms`,
);
