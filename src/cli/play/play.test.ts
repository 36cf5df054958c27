import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { oscPacket } from "../../../test-support/tracker-messages.ts";
import { readWav, writeWav } from "../../io/wav.ts";
import { loadRig } from "../../load/load-rig.ts";
import { choosePlayer } from "../../node/players/player-commands.ts";
import { render } from "../render/render.ts";

// Node itself loads the threads' entries, so they must be the built ones.
const DIST = new URL("../../../dist/", import.meta.url);
const COMMAND = join(import.meta.dirname, "../../../dist/cli/main.js");
const RATE = 48_000;
const PATIENTLY = { timeout: 40_000 };
const folder = mkdtempSync(join(tmpdir(), "earfield-play-"));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function save(ending, contents) {
  const path = join(folder, `${files++}.${ending}`);
  if (contents) writeFileSync(path, contents);
  return path;
}
const wav = (channels, sampleRate = RATE) => save("wav", writeWav({ sampleRate, channels }));

/** A player with no clock, which keeps all that it is given. */
function filePlayer() {
  const path = save("raw");
  const script = save("cjs", `process.stdin.pipe(require("fs").createWriteStream(${JSON.stringify(path)}))`);
  const bytes = () => (existsSync(path) ? statSync(path).size : 0);
  return {
    command: `"${process.execPath}" "${script}"`,
    /** Resolves when so much more stereo has been played. */
    plays: (seconds, from = bytes()) =>
      expect.poll(bytes, PATIENTLY).toBeGreaterThan(from + 8 * RATE * seconds),
    heard: () => new Float32Array(new Uint8Array(readFileSync(path)).buffer),
  };
}

function play(...words) {
  const child = spawn(process.execPath, [COMMAND, "play", ...words, "--port", "0", "--udp", "0"]);
  onTestFinished(() => void child.kill());
  const said = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (said[name] += text));
  return { child, said, code: once(child, "close").then(([code]) => code) };
}

/** [frame][channel] */
async function rendered(rig, input, options = {}) {
  const path = save("wav");
  await render(rig, input, path, options);
  const { channels } = await readWav(readFileSync(path));
  return Float32Array.from(
    { length: channels.length * channels[0].length },
    (_, at) => channels[at % channels.length][Math.floor(at / channels.length)],
  );
}
const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
const errorOf = (heard, wanted) => peak(wanted.map((sample, at) => sample - heard[at])) / peak(wanted);

const tone = Float32Array.from({ length: 480 }, (_, frame) => 0.3 * Math.sin((2 * Math.PI * frame) / 480));
/** The largest second difference in stereo, against the peak. A cut makes about 1, and the 100 Hz tone itself 0.0002. */
const clickOf = (heard) =>
  peak(heard.map((sample, at) => (at < 4 ? 0 : sample - 2 * heard[at - 2] + heard[at - 4]))) / peak(heard);
const NO_CLICK = 0.005;

describe("the command", () => {
  const noise = (seed) => seededNoise(20_001, seed, 0.2);
  const scene = save(
    "json",
    JSON.stringify({
      sources: [1, 2].map((seed) => ({ azimuth: 40 * seed, file: wav([noise(seed), noise(9)]) })),
    }),
  );
  it.each([
    [
      "stereo at 44.1 kHz with NaN in it",
      "desktop",
      wav([noise(1).fill(Number.NaN, 50, 60), noise(2)], 44_100),
    ],
    ["a scene of files on ten drivers", "rise-5", scene],
    ["music made wide", "desktop", wav([noise(3), noise(4)]), "wide"],
  ])("plays %s as render does, and ends", async (_, rig, input, stereo) => {
    const player = filePlayer();
    const flags = stereo ? ["--stereo", stereo] : [];
    expect(await play(rig, input, ...flags, "--player", player.command).code).toBe(0);
    expect(errorOf(player.heard(), await rendered(rig, input, { stereo }))).toBe(0);
  });

  it.skipIf(process.platform === "win32")("follows a turn sent by UDP, and fades out on Ctrl-C", async () => {
    const player = filePlayer();
    const { child, said, code } = play(
      "headphones",
      wav([tone]),
      "--source",
      "0",
      "--loop",
      "--player",
      player.command,
    );
    await expect.poll(() => said.stdout, PATIENTLY).toMatch(/^earfield is at http:.*UDP \d+/s);
    await player.plays(0.6, 0);
    const socket = createSocket("udp4");
    const sending = setInterval(
      () => socket.send(oscPacket("/ypr", 80, 0, 0), Number(/UDP (\d+)/.exec(said.stdout)[1]), "127.0.0.1"),
      20,
    );
    const sideAt = (heard, start) =>
      peak(heard.subarray(start, start + 960).map((sample, at) => sample - heard[start + (at ^ 1)]));
    const ahead = sideAt(player.heard(), 10_000);
    // A busy machine may take any time to design for the turn.
    await expect
      .poll(() => sideAt(player.heard().subarray(-10_000), 0), PATIENTLY)
      .toBeGreaterThan(5 * ahead + 1e-3)
      .finally(() => clearInterval(sending));
    socket.close();
    child.kill("SIGINT");
    expect(await code).toBe(0);
    const heard = player.heard();
    expect(peak(heard.slice(-2))).toBeLessThan(1e-3 * peak(heard));
  });

  it.each([
    ["no-such-player", /^error: The player's program "no-such-player" was not found/],
    [
      `"${process.execPath}" -e "console.error('No device'); process.exit(3)"`,
      /^error: .* stopped \(exit code 3\).* No device$/,
    ],
  ])("gives one message for a player that fails (%#)", async (player, message) => {
    const { said, code } = play("headphones", "--player", player);
    expect(await code).toBe(1);
    expect(said.stderr.split("\n").filter((line) => /error/i.test(line))).toEqual([
      expect.stringMatching(message),
    ]);
  });
});

describe("the engine", () => {
  async function start(rig, player, input) {
    const { LiveEngine } = await import(new URL("node/live/live-engine.js", DIST).href);
    const engine = await LiveEngine.start({
      rig: await loadRig(rig),
      player: choosePlayer(player.command),
      input,
      report: expect.unreachable,
    });
    onTestFinished(() => engine.stop());
    return engine;
  }

  it("changes rig, goes plain, closes and opens with no click or blast, and outlives a refused change", async () => {
    const [first, second] = [filePlayer(), filePlayer()];
    const engine = await start("desktop", first, {
      kind: "clip",
      samples: [tone],
      sampleRate: RATE,
      loop: true,
    });
    await first.plays(0.3);
    await expect(engine.setPlacing({ layout: "5.1" })).rejects.toThrow(/has 1 channel, but/);
    await engine.setRig(await loadRig("stereo"));
    await first.plays(0.2);
    await engine.setPlain(true);
    await engine.playOver({ samples: [new Float32Array(4800)], sampleRate: RATE });
    await engine.openOutput(choosePlayer(second.command));
    await second.plays(0.2);
    await engine.stop();
    // The tone's own abrupt start is left out, and silence is put around the rest.
    const heard = Float32Array.from([
      ...first.heard().subarray(20_000),
      0,
      0,
      0,
      0,
      ...second.heard(),
      0,
      0,
      0,
      0,
    ]);
    expect(clickOf(heard)).toBeLessThan(NO_CLICK);
    expect(peak(heard)).toBeLessThanOrEqual(0.3);
    expect(peak(second.heard())).toBeGreaterThan(0.01);
  });

  it.each([
    ["bypass", { stereo: "wide" }, [1, 0.5], [1, 0.5]],
    [
      "bypass",
      { layout: "7.1" },
      [1, 0, 0.2, 1, 0, 0.3, 0.1, 0],
      [1 + 0.3 * Math.SQRT1_2, 0.5 * Math.SQRT1_2],
    ],
    ["headphones", { stereo: "speakers" }, [1, 0], [1, 0]],
  ])("with %s, plays %j as the plain stereo of BS.775", async (way, placing, levels, stereo) => {
    async function settledPeaks(gains, placing) {
      const player = filePlayer();
      const engine = await start("desktop", player);
      const samples = gains.map((gain) => tone.map((sample) => gain * sample));
      await engine.setInput({ kind: "clip", samples, sampleRate: RATE, loop: true }, placing);
      await player.plays(0.2);
      await (way === "bypass" ? engine.setBypass(true) : engine.setPlain(true));
      await player.plays(0.7);
      const heard = player.heard().slice(-4800);
      await engine.stop();
      return [0, 1].map((side) => peak(heard.filter((_, at) => at % 2 === side)));
    }
    const [heard, wanted] = await Promise.all([settledPeaks(levels, placing), settledPeaks(stereo, {})]);
    expect(errorOf(heard, wanted)).toBeLessThan(1e-3);
  });

  it("ends a capture that has stopped writing, if it is asked to", async () => {
    const engine = await start("desktop", filePlayer(), {
      kind: "capture",
      channels: 1,
      program: process.execPath,
      args: ["-e", "process.stdout.write(Buffer.alloc(4800)); setInterval(() => {}, 1000);"],
      stallSeconds: 0.1,
    });
    await expect.poll(() => engine.status.input.state, PATIENTLY).toBe("failed");
    await engine.stop();
  });

  it("idles on a silent capture, and then plays its sound as render does, NaN apart", async () => {
    const sound = seededNoise(1500, 3, 0.2).fill(Number.NaN, 700, 710);
    const cue = save("cue");
    // The sound comes in one write, so a late turn of this program cannot break it up.
    const script = `const fs = require("fs"); const sound = fs.readFileSync(${JSON.stringify(save("raw", new Uint8Array(sound.buffer)))});
      let sent = 0, isDone = false; const began = Date.now();
      setInterval(() => {
        const isDue = !isDone && fs.existsSync(${JSON.stringify(cue)});
        const zeros = (frames) => Buffer.alloc(4 * Math.max(0, frames));
        const bytes = isDue ? Buffer.concat([zeros(480), sound, zeros(480)]) : zeros(Math.min(2400, 48 * (Date.now() - began) - sent));
        isDone ||= isDue; sent += bytes.length / 4; process.stdout.write(bytes);
      }, 10);`;
    const player = filePlayer();
    const engine = await start("desktop", player, {
      kind: "capture",
      channels: 1,
      program: process.execPath,
      args: ["-e", script],
    });
    await expect
      .poll(() => engine.status.isIdle && engine.status.input.silentSeconds > 2, PATIENTLY)
      .toBe(true);
    writeFileSync(cue, "");
    await expect.poll(() => engine.status.input.hasSounded, PATIENTLY).toBe(true);
    await player.plays(0.3);
    await engine.stop();
    const [heard, wanted] = [player.heard(), await rendered("desktop", wav([sound]))];
    const loudest = (samples, most = peak(samples)) =>
      2 * Math.floor(samples.findIndex((sample) => Math.abs(sample) === most) / 2);
    expect(errorOf(heard.subarray(loudest(heard) - loudest(wanted)), wanted)).toBeLessThan(1e-4);
  });
});
