import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, type LaunchOptions } from "@playwright/test";
import { launchOptions } from "./browser-launch.ts";
import { hasPrograms } from "./programs.ts";
import { Recorder } from "./recorder.ts";

export const hasPulseAudio = process.platform !== "win32" && hasPrograms("pulseaudio", "parec");

/** The order in which Chromium labels 2, 6, 8 and 12 channels. With any other map they are moved or dropped. */
const CHANNEL_NAMES = [
  ...[
    "front-left",
    "front-right",
    "front-center",
    "lfe",
    "rear-left",
    "rear-right",
    "side-left",
    "side-right",
  ],
  ...["top-front-left", "top-front-right", "top-rear-left", "top-rear-right"],
  ...Array.from({ length: 20 }, (_, index) => `aux${index}`),
];

export interface PulseServer {
  /** For any program that should use this server. */
  env: NodeJS.ProcessEnv;
  /** Its own, and removed when it stops. */
  folder: string;
  pid: number;
  /** For a Chromium that plays into it. */
  launchOptions(args?: string[]): LaunchOptions;
  /** Resolves once frames are arriving. */
  record(sink?: string): Promise<Recorder>;
  pactl(...args: string[]): Promise<string>;
  /** Plugs in another device, and resolves to a function that unplugs it. */
  addSink(name: string): Promise<() => Promise<string>>;
  stop(): Promise<void>;
}

/** A private PulseAudio daemon whose default output is a float32 null sink called "speakers". */
export async function startPulse({ channels = 2, sampleRate = 48_000 } = {}): Promise<PulseServer> {
  const folder = mkdtempSync(join(tmpdir(), "earfield-pulse-"));
  const socket = join(folder, "socket");
  const map = CHANNEL_NAMES.slice(0, channels).join(",");
  const config = join(folder, "daemon.conf");
  // Chromium takes its channel count from the daemon's defaults, not from the sink.
  writeFileSync(
    config,
    `default-sample-format = float32le
default-sample-rate = ${sampleRate}
alternate-sample-rate = ${sampleRate}
default-sample-channels = ${channels}
`,
  );
  const env = { ...process.env, PULSE_SERVER: `unix:${socket}`, PULSE_COOKIE: join(folder, "cookie") };
  // Without `norewinds` an idle null sink works two seconds ahead, and its monitor loses what is rewritten.
  const sinkModule = (name: string) =>
    `module-null-sink sink_name=${name} channel_map=${map} norewinds=1 sink_properties=device.description=${name}`;
  const daemon = spawn(
    "pulseaudio",
    [
      ...["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm=yes"],
      ...["-L", sinkModule("speakers")],
      ...["-L", `module-native-protocol-unix socket=${socket} auth-anonymous=1`],
    ],
    {
      env: { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder, PULSE_CONFIG: config },
      stdio: "ignore",
    },
  );
  const closed = once(daemon, "close");
  const stop = async () => {
    daemon.kill();
    await closed;
    rmSync(folder, { recursive: true, force: true });
  };
  const pactl = async (...args: string[]) =>
    (await promisify(execFile)("pactl", args, { env })).stdout.trim();
  await expect
    .poll(() => pactl("set-default-sink", "speakers").catch(String), { intervals: [50] })
    .toBe("")
    .catch(async (error) => {
      await stop();
      throw error;
    });

  function record(sink = "speakers"): Promise<Recorder> {
    const format = [
      "--format=float32le",
      `--rate=${sampleRate}`,
      `--channels=${channels}`,
      `--channel-map=${map}`,
    ];
    const options = ["--raw", "--no-remix", "--no-remap", "--latency-msec=50"];
    const parec = spawn("parec", ["-d", `${sink}.monitor`, ...format, ...options], { env });
    const recorder = new Recorder(channels, sampleRate, () => parec.kill());
    parec.stdout.on("data", (chunk: Buffer) => recorder.add(chunk));
    return recorder.started();
  }

  return {
    env,
    folder,
    pid: Number(daemon.pid),
    launchOptions: (args = []) =>
      // A long buffer rides out a busy machine.
      launchOptions({
        env,
        args: ["--audio-buffer-size=4096", ...args],
        ignoreDefaultArgs: ["--mute-audio"],
      }),
    record,
    pactl,
    async addSink(name) {
      const index = await pactl("load-module", ...sinkModule(name).split(" "));
      return () => pactl("unload-module", index);
    },
    stop,
  };
}
