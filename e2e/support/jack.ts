import { type ChildProcess, execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { expect } from "@playwright/test";
import type { Recorder } from "./pulse.ts";

export const hasJack = ["jackd", "jack-stdin", "jack-stdout"].every((name) => !spawnSync(name, ["-h"]).error);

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
    await expect(async () => {
      const { stdout } = await promisify(execFile)("jack_lsp", { env });
      found = stdout.split("\n").filter((port) => pattern.test(port));
      expect(found).toHaveLength(channels);
    }).toPass({ intervals: [50], timeout: 15_000 });
    return found;
  }

  const frameBytes = 4 * channels;
  let bytesSeen = 0;
  let kept: Buffer[] | undefined;
  async function record(): Promise<Recorder> {
    const chunks: Buffer[] = [];
    const intoFrame = bytesSeen % frameBytes;
    kept = chunks;
    return {
      async finish(seconds) {
        const wanted = bytesSeen + seconds * sampleRate * frameBytes;
        await expect
          .poll(() => bytesSeen, { intervals: [20], timeout: 15_000 + 2000 * seconds })
          .toBeGreaterThan(wanted);
        kept = undefined;
        return deinterleave(Buffer.concat(chunks).subarray((frameBytes - intoFrame) % frameBytes), channels);
      },
    };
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
      bytesSeen += chunk.length;
      kept?.push(chunk);
    });
    const ports = monitors.map((port) => port.replace("monitor", "playback"));
    await expect.poll(() => bytesSeen, { intervals: [20], timeout: 45_000 }).toBeGreaterThan(0);
    return { env, ports, playerArgs: [...FLOAT_FORMAT, ...ports], record, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Raw float32 bytes as [channel][frame]. */
export function deinterleave(bytes: Buffer, channels: number): Float32Array[] {
  const frames = Math.floor(bytes.length / (4 * channels));
  return Array.from({ length: channels }, (_, channel) => {
    const samples = new Float32Array(frames);
    for (let frame = 0; frame < frames; frame++)
      samples[frame] = bytes.readFloatLE(4 * (frame * channels + channel));
    return samples;
  });
}

export function interleave(channels: Float32Array[]): Buffer {
  const bytes = Buffer.alloc(4 * channels.length * channels[0].length);
  channels.forEach((samples, channel) => {
    for (let frame = 0; frame < samples.length; frame++)
      bytes.writeFloatLE(samples[frame], 4 * (frame * channels.length + channel));
  });
  return bytes;
}

/** The tone that marks a channel, counted from 0. */
export const channelToneHz = (channel: number): number => 400 + 50 * channel;

/** A different tone for every channel, as [channel][frame]. A whole number of seconds loops smoothly. */
export function channelTones(channels: number, seconds: number, sampleRate = 48_000): Float32Array[] {
  return Array.from({ length: channels }, (_, channel) =>
    new Float32Array(seconds * sampleRate).map(
      (_, frame) => 0.1 * Math.sin((2 * Math.PI * channelToneHz(channel) * frame) / sampleRate),
    ),
  );
}

/** Whose tone each recorded channel holds in its loudest 0.1 s: [0, 1, 2, …] when in order, -1 for silence or a mix. */
export function channelOrder(recording: Float32Array[], sampleRate = 48_000): number[] {
  const frames = Math.round(sampleRate / 10);
  const energy = (samples: Float32Array) => samples.reduce((sum, sample) => sum + sample * sample, 0);
  return recording.map((samples) => {
    let loudest = samples.subarray(0, frames);
    for (let first = frames; first + frames <= samples.length; first += frames) {
      const part = samples.subarray(first, first + frames);
      if (energy(part) > energy(loudest)) loudest = part;
    }
    const total = energy(loudest);
    return recording.findIndex((_, channel) => {
      // Goertzel's recurrence gives the power at one frequency.
      const twiceCosine = 2 * Math.cos((2 * Math.PI * channelToneHz(channel)) / sampleRate);
      let last = 0;
      let earlier = 0;
      for (const sample of loudest) {
        const next = sample + twiceCosine * last - earlier;
        earlier = last;
        last = next;
      }
      return (2 * (last * last + earlier * earlier - twiceCosine * last * earlier)) / frames > 0.9 * total;
    });
  });
}
