import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { expect } from "@playwright/test";
import { hasBash, hasPrograms } from "./programs.ts";
import { Recorder } from "./recorder.ts";

export const hasJack = hasBash && hasPrograms("jackd", "jack-stdin", "jack-stdout");

const FLOAT_FORMAT = ["-e", "float", "-b", "32"];

export interface JackServer {
  /** For any program that should use this server. */
  env: NodeJS.ProcessEnv;
  /** The device's playback ports, in order. */
  ports: string[];
  /**
   * For `jack-stdin`, to play raw float32 into `ports`. It falls silent for good if a frame reaches it in two parts,
   * so write whole frames, at most 4096 bytes at a time, and wait for each write.
   */
  playerArgs: string[];
  /** Records what reaches `ports`, from now on. One recording at a time. */
  record(): Promise<Recorder>;
  stop(): Promise<void>;
}

let serversStarted = 0;

/** A private JACK server on the dummy driver. A long period rides out a busy machine. */
export async function startJack({
  channels = 2,
  sampleRate = 48_000,
  periodFrames = 4096,
} = {}): Promise<JackServer> {
  const name = `earfield-${process.pid}-${serversStarted++}`;
  const env = {
    ...process.env,
    JACK_DEFAULT_SERVER: name,
    JACK_NO_START_SERVER: "1",
    JACK_NO_AUDIO_RESERVATION: "1",
  };
  const children: { child: ChildProcess; closed: Promise<unknown> }[] = [];
  const start = (command: string, args: (string | number)[]) => {
    const child = spawn(command, args.map(String), { env, stdio: ["ignore", "pipe", "ignore"] });
    children.unshift({ child, closed: once(child, "close") });
    return child;
  };
  // A test that times out never gets to `stop`, and JACK has room for only eight servers.
  const abandon = () => children.map(({ child }) => child.kill());
  process.once("exit", abandon);
  const stop = async () => {
    process.off("exit", abandon);
    for (const { child, closed } of children) {
      // A client that is killed outright holds the server up for many seconds; SIGHUP lets it sign off.
      child.kill(child.spawnfile === "jackd" ? "SIGTERM" : "SIGHUP");
      await closed;
    }
  };

  async function waitForPorts(pattern: RegExp): Promise<string[]> {
    let found: string[] = [];
    const look = async () => {
      const { stdout } = await promisify(execFile)("jack_lsp", { env }).catch(() => ({ stdout: "" }));
      found = stdout.split("\n").filter((port) => pattern.test(port));
      return found;
    };
    await expect.poll(look, { intervals: [50] }).toHaveLength(channels);
    return found;
  }

  const frameBytes = 4 * channels;
  let bytesSeen = 0;
  let current: { recorder: Recorder; firstByte: number } | undefined;
  async function record(): Promise<Recorder> {
    const recorder = new Recorder(channels, sampleRate, () => {
      current = undefined;
    });
    current = { recorder, firstByte: Math.ceil(bytesSeen / frameBytes) * frameBytes };
    return recorder;
  }

  try {
    // In synchronous mode (-S) the server waits for a late client, instead of dropping its period.
    start("jackd", [
      ...["-n", name, "-r", "-S", "-p", 4 * channels + 16],
      ...["-d", "dummy", "-m", "-C", 0, "-P", channels, "-r", sampleRate, "-p", periodFrames],
    ]).stdout.resume();
    // Each monitor port (-m) repeats what its playback port is given.
    const monitors = await waitForPorts(/^system:monitor_/);
    // jack-stdout writes one frame at a time, which is slow into the socket that Node gives a child. `cat` gathers them.
    const throughCat = ["-c", 'exec jack-stdout "$@" > >(cat)', "bash"];
    const recorder = start("bash", [...throughCat, "-q", ...FLOAT_FORMAT, "-S", 4 * sampleRate, ...monitors]);
    recorder.stdout.on("data", (chunk: Buffer) => {
      current?.recorder.add(chunk.subarray(Math.max(0, current.firstByte - bytesSeen)));
      bytesSeen += chunk.length;
    });
    const ports = monitors.map((port) => port.replace("monitor", "playback"));
    await expect.poll(() => bytesSeen, { intervals: [20], timeout: 45_000 }).toBeGreaterThan(0);
    return { env, ports, playerArgs: [...FLOAT_FORMAT, ...ports], record, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
