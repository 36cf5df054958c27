import { execFile, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { buffer, text } from "node:stream/consumers";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { readWav, writeWav } from "../src/io/wav.ts";
import { seededNoise } from "../test-support/random.ts";
import { openTrackPacket } from "../test-support/tracker-messages.ts";
import { builtCommand } from "./support/browser.ts";
import { deinterleave, hasJack, interleave, startJack } from "./support/jack.ts";
import { hasPulseAudio, startPulse } from "./support/pulse.ts";
import { energy, largestClick, match, peak } from "./support/signal.ts";

const RATE = 48_000;
const run = promisify(execFile);
const noise = (frames) => [1, 2].map((seed) => seededNoise(frames, seed, 0.1));
const startStream = (...args) =>
  spawn(process.execPath, [builtCommand, "stream", ...args], { env: { PATH: process.env.PATH } });

function save(name, contents) {
  writeFileSync(test.info().outputPath(name), contents);
  return test.info().outputPath(name);
}

/** Runs a line in the test's folder, where `earfield` is the built command. */
const shell = (line, env = process.env) =>
  run("bash", ["-o", "pipefail", "-c", `earfield() { "$NODE" "$EARFIELD" "$@"; }; ${line}`], {
    cwd: test.info().outputPath(),
    env: { ...env, NODE: process.execPath, EARFIELD: builtCommand, FORCE_COLOR: undefined },
  });

/** Leaves the sound in in.wav. */
async function render(rig, channels, { sampleRate = RATE, options = "" } = {}) {
  save("in.wav", writeWav({ sampleRate, channels }));
  await shell(`earfield render ${rig} in.wav out.wav ${options}`);
  return (await readWav(readFileSync(test.info().outputPath("out.wav")), "out.wav")).channels;
}

/** Feeds `bytes` over and over, as fast as they are taken. */
function feedForever(child, bytes) {
  const feed = (error?) => error || child.stdin.write(bytes, feed);
  child.stdin.on("error", () => undefined);
  feed();
}

test("90 channels reach JACK in order, each as `render` gives it", async () => {
  test.skip(!hasJack, "needs jackd2 and jack-stdio");
  save(
    "ring.json",
    JSON.stringify({ speakers: [{ ring: { count: 90, radius: 1.5 }, position: [0, 0, 0] }] }),
  );
  const sound = noise(RATE / 4);
  const expected = await render("ring.json", sound);
  const middle = RATE / 8;
  const mark = (samples, first) => samples.subarray(first, first + 4800).join();
  const marks = expected.map((samples) => mark(samples, middle));
  expect(new Set(marks).size).toBe(90);

  // The player needs a moment to start, and drops its last period. Whole blocks keep the rounding the same.
  const silence = Buffer.alloc(8 * 3 * 8192);
  save("in.f32", Buffer.concat([silence, interleave(sound), silence]));
  const jack = await startJack({ channels: 90 });
  try {
    // An underrun spoils a take, so a take may be repeated. What it must meet stays the same.
    await expect(async () => {
      const recorder = await jack.record();
      await shell(
        `earfield stream ring.json --no-udp < in.f32 | jack-stdin ${jack.playerArgs.join(" ")}`,
        jack.env,
      );
      const recording = await recorder.finish(0.5);
      const start =
        recording[0].findIndex((_, at) =>
          [0, 1, 2].every((step) => recording[0][at + step] === expected[0][middle + step]),
        ) - middle;
      const order = recording.map((samples) => marks.indexOf(mark(samples, start + middle)));
      expect(order).toEqual(marks.map((_, channel) => channel));
      const differs = (samples, channel) =>
        samples.some((sample, at) => sample !== recording[channel][start + at]);
      expect(expected.findIndex(differs)).toBe(-1);
    }).toPass({ intervals: [0], timeout: 70_000 });
  } finally {
    await jack.stop();
  }
});

test("the documented line plays through sox and PulseAudio", async () => {
  test.skip(!hasPulseAudio, "needs pulseaudio and pulseaudio-utils");
  const expected = await render("desktop", noise(RATE / 2));
  const pulse = await startPulse();
  try {
    await expect(async () => {
      const recorder = await pulse.record();
      await shell(
        `sox in.wav -t f32 -r 48000 -c 2 - pad 0.2 0.2 | earfield stream desktop --no-udp |
          pacat --format=float32le --rate=48000 --channels=2 --no-remix --no-remap --latency-msec=200`,
        pulse.env,
      );
      expect(match(await recorder.finish(0.2), expected).residualDb).toBeLessThan(-100);
    }).toPass({ intervals: [0], timeout: 60_000 });
  } finally {
    await pulse.stop();
  }
});

test("mono at 44.1 kHz, with a tracker that sends nothing, equals `render`", async () => {
  const mono = noise(9999).slice(1);
  const expected = await render("desktop", mono, { sampleRate: 44_100 });
  const child = startStream("desktop", "--channels", "1", "--sample-rate", "44100", "--udp", "0");
  child.stdin.end(interleave(mono));
  const [bytes, [code]] = await Promise.all([buffer(child.stdout), once(child, "exit")]);
  expect([bytes.equals(interleave(expected)), code]).toEqual([true, 0]);
});

test("OpenTrack's packets lead to the filters that a pose file gives", async () => {
  // A whole number of the command's blocks.
  const PERIOD = 5120;
  const period = noise(PERIOD);
  save("poses.csv", "time,y,yaw\n0,0.08,15\n");
  const thrice = deinterleave(Buffer.concat(Array(3).fill(interleave(period))), 2);
  const moved = await render("desktop", thrice, { options: "--poses poses.csv" });
  const expected = moved[0].subarray(2 * PERIOD, 3 * PERIOD);

  const child = startStream("desktop", "--udp", "0");
  const port = Number(String(await once(child.stderr, "data")).match(/UDP (\d+)/)[1]);
  const socket = createSocket("udp4");
  const output = child.stdout[Symbol.asyncIterator]();
  const errorOfNextPeriod = async () => {
    child.stdin.write(interleave(period));
    const chunks = [];
    while (Buffer.concat(chunks).length < 8 * PERIOD) chunks.push((await output.next()).value);
    const [left] = deinterleave(Buffer.concat(chunks), 2);
    return energy(left.map((sample, at) => sample - expected[at])) / energy(expected);
  };
  let sending: NodeJS.Timeout | undefined;
  try {
    await errorOfNextPeriod();
    expect(await errorOfNextPeriod()).toBeGreaterThan(0.01);
    sending = setInterval(() => socket.send(openTrackPacket(8, 0, 0, -15, 0, 0), port, "127.0.0.1"), 10);
    await expect.poll(errorOfNextPeriod, { intervals: [50] }).toBeLessThan(1e-8);
  } finally {
    clearInterval(sending);
    socket.close();
    child.kill();
  }
});

test("Ctrl-C fades the sound out, and says nothing", async () => {
  const tone = new Float32Array(4800).map((_, frame) => 0.5 * Math.sin((2 * Math.PI * 500 * frame) / RATE));
  const child = startStream("desktop", "--no-udp", "--channels", "1");
  feedForever(child, interleave([tone]));
  const chunks = [];
  child.stdout.on("data", (chunk) => chunks.push(chunk));
  await expect.poll(() => Buffer.concat(chunks).length, { intervals: [10] }).toBeGreaterThan(8 * RATE);
  child.kill("SIGINT");
  const [printed, [code]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect([printed, code]).toEqual(["", 0]);
  const ending = Float32Array.from([...deinterleave(Buffer.concat(chunks), 2)[0].subarray(-9600), 0, 0, 0]);
  expect(largestClick(ending, 500, RATE) / peak([ending])).toBeLessThan(1e-3);
});

test("a reader that leaves, or stops reading before Ctrl-C, ends it quietly", async () => {
  const piped = await shell("earfield stream desktop --no-udp < /dev/zero | head -c 100000 | wc -c");
  expect([piped.stdout.trim(), piped.stderr]).toEqual(["100000", ""]);
  const ends = [(child) => child.stdout.destroy(), (child) => setTimeout(() => child.kill("SIGINT"), 300)];
  for (const end of ends) {
    const child = startStream("desktop", "--no-udp");
    feedForever(child, Buffer.alloc(65_536));
    await once(child.stdout, "readable");
    end(child);
    expect(await Promise.all([text(child.stderr), once(child, "exit")])).toEqual(["", [0, null]]);
  }
});

test("a terminal at either end is refused", async () => {
  for (const [redirection, message] of [
    ["> /dev/null", /none is piped in/],
    ["< /dev/null", /a terminal cannot play/],
  ]) {
    const line = `script -qec '"$NODE" "$EARFIELD" stream desktop ${redirection}' /dev/null < /dev/null`;
    await expect(shell(line)).rejects.toMatchObject({ code: 1, stdout: expect.stringMatching(message) });
  }
});
