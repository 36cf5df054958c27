import { execFile, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { buffer, text } from "node:stream/consumers";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { seededNoise } from "../test-support/random.ts";
import { openTrackPacket } from "../test-support/tracker-messages.ts";
import { builtCommand } from "./support/browser.ts";
import { hasJack, startJack } from "./support/jack.ts";
import { faultInWhole } from "./support/lateness.ts";
import { hasBash, hasPrograms } from "./support/programs.ts";
import { hasPulseAudio, startPulse } from "./support/pulse.ts";
import { deinterleave, interleave } from "./support/recorder.ts";
import { energy, largestClick, peak } from "./support/signal.ts";
import { padded, RATE, render, save } from "./support/sound-files.ts";

const run = promisify(execFile);
const noise = (frames) => [1, 2].map((seed) => seededNoise(frames, seed, 0.1));
const startStream = (...args) =>
  spawn(process.execPath, [builtCommand, "stream", ...args], { env: { PATH: process.env.PATH } });

/** Runs a line in the test's folder, where `earfield` is the built command. */
const shell = (line, env = process.env) =>
  run("bash", ["-o", "pipefail", "-c", `earfield() { "$NODE" "$EARFIELD" "$@"; }; ${line}`], {
    cwd: test.info().outputPath(),
    env: { ...env, NODE: process.execPath, EARFIELD: builtCommand, FORCE_COLOR: undefined },
  });

/** Feeds `bytes` over and over, as fast as they are taken. */
function feedForever(child, bytes) {
  const feed = (error?) => error || child.stdin.write(bytes, feed);
  child.stdin.on("error", () => undefined);
  feed();
}

/** A player needs a moment to start, and may drop its last period. */
const amidSilence = (sound) => padded(sound, 3 * 8192, 3 * 8192);

test("90 channels, of a ring and of rise-45, reach JACK in order and as `render` gives them", async () => {
  test.skip(!hasJack, "needs bash, jackd2 and jack-stdio");
  test.slow();
  const ring = { speakers: [{ ring: { count: 90, radius: 1.5 }, position: [0, 0, 0] }] };
  const ringPath = save("ring.json", JSON.stringify(ring));
  const sound = amidSilence(noise(RATE / 4));
  save("in.f32", interleave(sound));
  const jack = await startJack({ channels: 90 });
  try {
    for (const rig of [ringPath, "rise-45"]) {
      const expected = await render(rig, sound);
      const middle = sound[0].length / 2;
      const marks = expected.map((samples) => samples.subarray(middle, middle + 100).join());
      // A cup's drivers come in like pairs, so it is the ring that proves the order.
      expect(marks).toHaveLength(90);
      if (rig === ringPath) expect(new Set(marks).size).toBe(90);
      const recorder = await jack.record();
      await shell(
        `earfield stream "${rig}" --no-udp < in.f32 | jack-stdin ${jack.playerArgs.join(" ")}`,
        jack.env,
      );
      expect(faultInWhole(await recorder.finishAfter(expected), expected), rig).toBeUndefined();
    }
  } finally {
    await jack.stop();
  }
});

test("the documented line plays through sox and PulseAudio", async () => {
  test.skip(
    !hasPulseAudio || !hasBash || !hasPrograms("sox"),
    "needs bash, sox, pulseaudio and pulseaudio-utils",
  );
  // In steps of 16 bits, which pass through sox's integers unchanged.
  const sound = noise(RATE / 2).map((samples) =>
    samples.map((sample) => Math.round(sample * 2 ** 15) / 2 ** 15),
  );
  const expected = await render("desktop", amidSilence(sound));
  const pulse = await startPulse();
  try {
    const recorder = await pulse.record();
    await shell(
      `sox in.wav -t f32 -r 48000 -c 2 - | earfield stream desktop --no-udp |
        pacat --format=float32le --rate=48000 --channels=2 --no-remix --no-remap --latency-msec=200`,
      pulse.env,
    );
    expect(faultInWhole(await recorder.finishAfter(expected), expected)).toBeUndefined();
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
  const poses = save("poses.csv", "time,y,yaw\n0,0.08,15\n");
  const thrice = deinterleave(Buffer.concat(Array(3).fill(interleave(period))), 2);
  const moved = await render("desktop", thrice, { flags: ["--poses", poses] });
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
    // The packets take their own time to arrive. Once the head is there, every later period must be right.
    await expect
      .poll(errorOfNextPeriod, { intervals: [50], message: "the head's arrival" })
      .toBeLessThan(1e-8);
    for (let later = 0; later < 3; later++) expect(await errorOfNextPeriod()).toBeLessThan(1e-8);
  } finally {
    clearInterval(sending);
    socket.close();
    child.kill();
  }
});

test("Ctrl-C fades the sound out, and says nothing", async () => {
  test.skip(process.platform === "win32", "Windows cannot send Ctrl-C to one process");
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
  test.skip(!hasBash, "needs bash");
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
  test.skip(
    process.platform !== "linux" || !hasBash || !hasPrograms("script"),
    "needs bash and Linux's script",
  );
  for (const [redirection, message] of [
    ["> /dev/null", /none is piped in/],
    ["< /dev/null", /a terminal cannot play/],
  ]) {
    const line = `script -qec '"$NODE" "$EARFIELD" stream desktop ${redirection}' /dev/null < /dev/null`;
    await expect(shell(line)).rejects.toMatchObject({ code: 1, stdout: expect.stringMatching(message) });
  }
});
