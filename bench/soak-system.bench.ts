// Tracked `earfield play desktop --system` on a private sound server, into a player whose clock is 104 ppm fast.
// EARFIELD_SOAK_SERVER is PulseAudio or PipeWire. EARFIELD_SOAK_RATE=47995 makes the clock as much too slow.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { SoundDesktop } from "../e2e/support/sound-desktop.ts";
import { SystemPlay } from "../e2e/support/system-play.ts";
import { mean } from "../src/math/scalar.ts";
import { choosePlayer } from "../src/node/players/player-commands.ts";
import { VIRTUAL_NAME } from "../src/node/system/virtual-output.ts";
import { readEachMinute, residentMegabytes, SOAK_MINUTES, wholeNumbers } from "./soak.ts";
import { PIP_PERIOD_SECONDS, ToneWatch, toneWithPip } from "./tone-watch.ts";

const SERVER = process.env.EARFIELD_SOAK_SERVER === "PipeWire" ? "PipeWire" : "PulseAudio";
/** pacat is told this rate, so it takes that many of the engine's frames in each second. */
const PLAYER_RATE = Number(process.env.EARFIELD_SOAK_RATE ?? 48_005);
const POSES_PER_SECOND = 30;
const SETTLE_MS = 10_000;
const SILENCE_MS = 30_000;
/** Linux counts a process's time in hundredths of a second. */
const TICK_MS = 10;

function processorMs(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return TICK_MS * (Number(fields[11]) + Number(fields[12]));
}

const childrenOf = (pid: number): number[] =>
  execFileSync("pgrep", ["-P", String(pid)], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map(Number);

async function shareOfCore(pid: number, during: () => Promise<unknown>): Promise<string> {
  const read = () => [
    performance.now(),
    processorMs(pid),
    childrenOf(pid).reduce((sum, each) => sum + processorMs(each), 0),
  ];
  const before = read();
  await during();
  const [elapsed, own, helpers] = read().map((value, at) => value - before[at]);
  const percent = (ms: number): string => `${((100 * ms) / elapsed).toFixed(2)}%`;
  return `${percent(own)} of a core, and ${percent(helpers)} in parec and pacat`;
}

/** The least-squares slope of a value for each minute. The first minute is left out as the warm-up. */
function perHour(minutes: number[]): string {
  const values = minutes.slice(1);
  const offsets = values.map((_, at) => at - (values.length - 1) / 2);
  const slope = mean(values.map((value, at) => value * offsets[at])) / mean(offsets.map((each) => each ** 2));
  return values.length < 2 ? "too short for a trend" : `trend ${(60 * slope).toFixed(1)} an hour`;
}

const median = (values: number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1];

const desktop = await SoundDesktop.start(SERVER);
const pacat = await choosePlayer("pulse").argumentsFor({ channels: 2, sampleRate: PLAYER_RATE });
const play = new SystemPlay(desktop.env, "desktop", "--player", ["pacat", ...pacat].join(" "));
try {
  await play.started();
  const pid = Number(play.child.pid);
  const wave = (hertz: number, seconds: number): number => Math.sin(2 * Math.PI * hertz * seconds);
  play.track((seconds) => [5 * wave(0.25, seconds), 20 * wave(0.2, seconds)], POSES_PER_SECOND);
  const music = desktop.playForever(toneWithPip());
  const delaysMs: number[] = [];
  const sent = new ToneWatch();
  const heard = new ToneWatch((arrivalMs) => {
    if (arrivalMs - sent.pipMs < 1000 * PIP_PERIOD_SECONDS) delaysMs.push(arrivalMs - sent.pipMs);
  });
  // The machine's own share of the dropouts: the tone through a like buffer, with no earfield and a pipe kept full.
  const control = new ToneWatch();
  const buffer = pacat.filter((option) => option.startsWith("--latency"));
  const others = [
    desktop.playForever(toneWithPip(), undefined, "--device=television", ...buffer),
    desktop.listen("television", control.take, 20),
    desktop.listen(VIRTUAL_NAME, sent.take, 20),
    desktop.listen("speakers", heard.take, 20),
  ];
  await pause(SETTLE_MS);
  control.dropouts = sent.dropouts = heard.dropouts = delaysMs.length = 0;

  let minutes: number[][] = [];
  const playing = await shareOfCore(pid, async () => {
    let [counted, controlCounted] = [0, 0];
    minutes = await readEachMinute(async () => {
      const fresh = heard.dropouts - counted;
      const controlFresh = control.dropouts - controlCounted;
      counted += fresh;
      controlCounted += controlFresh;
      // Six readings are averaged.
      return [6 * fresh, median(delaysMs.splice(0)), residentMegabytes(pid), 6 * controlFresh];
    });
  });
  const [dropouts, delay, memory, controlDropouts] = minutes;
  const ppm = (1e6 * (PLAYER_RATE / 48_000 - 1)).toFixed(0);
  console.log(
    `${SOAK_MINUTES} minutes on ${SERVER}, ${POSES_PER_SECOND} poses a second, clocks ${ppm} ppm apart`,
  );
  console.log(
    `Dropouts: ${heard.dropouts}, and ${sent.dropouts} before earfield. By minute: ${wholeNumbers(dropouts)}`,
  );
  console.log(`Dropouts of pacat alone: ${control.dropouts}. By minute: ${wholeNumbers(controlDropouts)}`);
  console.log(`Added delay, from the virtual output to the real one: median ${median(delay).toFixed(0)} ms`);
  console.log(`Delay, ms (${perHour(delay)}): ${wholeNumbers(delay)}`);
  console.log(`Memory, MB (${perHour(memory)}): ${wholeNumbers(memory)}`);
  console.log(`Playing (target 5%): ${playing}`);

  for (const child of [music, ...others]) child.kill();
  await pause(SETTLE_MS);
  console.log(`Silence, still tracked (target 1%): ${await shareOfCore(pid, () => pause(SILENCE_MS))}`);
  for (const line of play.printed.match(/^(warning|error).*/gm) ?? []) console.log(line);
} finally {
  await play.end("SIGTERM");
  await desktop.stop();
}
