// Private sound servers with a desktop's policies: they remember defaults and volumes, and move streams.
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "@playwright/test";
import { putFirst } from "./priority.ts";
import { hasPrograms } from "./programs.ts";

export type ServerKind = "PulseAudio" | "PipeWire";

export const SERVER_PROGRAMS: Record<ServerKind, string[]> = {
  PulseAudio: ["pulseaudio", "pactl"],
  PipeWire: ["pipewire", "pipewire-pulse", "wireplumber", "pactl"],
};
export const hasServer = (kind: ServerKind): boolean =>
  process.platform === "linux" && hasPrograms(...SERVER_PROGRAMS[kind]);

export const OFTEN = { intervals: [30] };
const RAW = ["--raw", "--format=float32le", "--rate=48000"];

/** The stock policy, with no search for sound cards, cameras or Bluetooth: nothing real is ever opened. */
function configureWirePlumber(folder: string): void {
  cpSync("/usr/share/wireplumber", folder, { recursive: true });
  const disable = (file: string, ...names: string[]) =>
    writeFileSync(join(folder, file), names.map((name) => `${name} = function() end\n`).join(""));
  disable(
    "main.lua.d/89-private.lua",
    "alsa_monitor.enable",
    "v4l2_monitor.enable",
    "libcamera_monitor.enable",
  );
  writeFileSync(
    join(folder, "main.lua.d/89-no-portal.lua"),
    'default_access.properties["enable-flatpak-portal"] = false\n',
  );
  writeFileSync(join(folder, "bluetooth.lua.d/90-enable-all.lua"), "");
}

/** A server with two float32 outputs, "speakers" and "television". The first is the default. */
export class SoundDesktop {
  readonly folder = mkdtempSync(join(tmpdir(), "earfield-desktop-"));
  /** Nothing else is inherited, so that no program finds the machine's own server. */
  readonly env: NodeJS.ProcessEnv = {
    PATH: process.env.PATH,
    HOME: this.folder,
    XDG_RUNTIME_DIR: this.folder,
    PULSE_SERVER: `unix:${this.folder}/pulse/native`,
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    DBUS_SYSTEM_BUS_ADDRESS: "disabled:",
    DISABLE_RTKIT: "1",
  };
  private readonly daemons: ChildProcess[] = [];
  private readonly clients: ChildProcess[] = [];

  private constructor(readonly kind: ServerKind) {}

  static async start(kind: ServerKind): Promise<SoundDesktop> {
    const desktop = new SoundDesktop(kind);
    try {
      await desktop.startServer();
      await desktop.setDefault("speakers");
      return desktop;
    } catch (error) {
      await desktop.stop();
      throw error;
    }
  }

  async startServer(): Promise<void> {
    const { folder } = this;
    const daemon = (program: string, args: string[], env = {}) =>
      this.daemons.push(spawn(program, args, { env: { ...this.env, ...env }, stdio: "ignore" }));
    mkdirSync(join(folder, "pulse"), { recursive: true, mode: 0o700 });
    if (this.kind === "PulseAudio") {
      const modules = ["device-restore", "stream-restore", "default-device-restore", "native-protocol-unix"];
      daemon("pulseaudio", [
        ...["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm=yes"],
        ...modules.flatMap((name) => ["-L", `module-${name}`]),
      ]);
    } else {
      configureWirePlumber(join(folder, "wireplumber"));
      rmSync(join(folder, "pipewire-0"), { force: true });
      daemon("pipewire", []);
      await expect.poll(() => existsSync(join(folder, "pipewire-0")), OFTEN).toBe(true);
      daemon("wireplumber", [], { WIREPLUMBER_CONFIG_DIR: join(folder, "wireplumber") });
      daemon("pipewire-pulse", []);
    }
    await expect.poll(() => this.pactl("info").catch(String), OFTEN).toContain("Server Name");
    await this.addSink("speakers");
    await this.addSink("television");
    for (const { pid } of this.daemons) putFirst(Number(pid));
  }

  async stopServer(): Promise<void> {
    await endAll(this.daemons.splice(0).reverse());
  }

  readonly pactl = async (...args: string[]): Promise<string> =>
    (await promisify(execFile)("pactl", args, { env: this.env, timeout: 10_000 })).stdout.trim();

  async setDefault(name: string): Promise<void> {
    // WirePlumber may still be starting.
    await expect.poll(() => this.pactl("set-default-sink", name).catch(String), OFTEN).toBe("");
    await expect.poll(() => this.pactl("get-default-sink"), OFTEN).toBe(name);
  }

  async addSink(name: string, { rate = 48_000, property = "" } = {}): Promise<void> {
    const args = [
      `sink_name=${name}`,
      "format=float32le",
      `rate=${rate}`,
      "channel_map=front-left,front-right",
    ];
    // Otherwise PulseAudio's idle null sink works two seconds ahead.
    if (this.kind === "PulseAudio") args.push("norewinds=1");
    await this.pactl(
      "load-module",
      "module-null-sink",
      ...args,
      `sink_properties="device.description=${name} ${property}"`,
    );
  }

  async removeSink(name: string): Promise<void> {
    const modules = await this.table("modules");
    await this.pactl(
      "unload-module",
      modules.find((row) => row[2]?.includes(`sink_name=${name} `))?.[0] ?? name,
    );
  }

  async table(what: string): Promise<string[][]> {
    const lines = (await this.pactl("list", "short", what)).split("\n");
    return lines.filter(Boolean).map((line) => line.split("\t"));
  }

  /** What a user would see in the sound settings. */
  async outputs(): Promise<string[]> {
    const lines = (await this.pactl("list", "sinks"))
      .split("\n")
      .filter((line) => /^\t(Name|Mute|Volume):/.test(line));
    return [await this.pactl("get-default-sink"), ...lines];
  }

  /** The output on which each program plays, by the program's name. */
  async routes(): Promise<Record<string, string | undefined>> {
    const [sinks, streams] = await Promise.all([this.table("sinks"), this.pactl("list", "sink-inputs")]);
    const found = streams.matchAll(/^\tSink: (\d+)$[\s\S]*?application\.name = "(.*)"/gm);
    return Object.fromEntries(
      [...found].map(([, index, name]) => [name, sinks.find(([each]) => each === index)?.[1]]),
    );
  }

  /** Another program, called "music". It plays raw float32 over and over, to the default output. */
  playForever(bytes: Buffer, channelMap = ["front-left", "front-right"], ...options: string[]): ChildProcess {
    const args = [`--channels=${channelMap.length}`, `--channel-map=${channelMap}`, ...options];
    const child = spawn("pacat", [...RAW, "--client-name=music", "--latency-msec=300", ...args], {
      env: this.env,
      stdio: ["pipe", "ignore", "ignore"],
    });
    const feed = (error?: Error | null): unknown => error ?? child.stdin.write(bytes, feed);
    child.stdin.on("error", () => undefined);
    feed();
    this.clients.push(child);
    return child;
  }

  /** Hands over what reaches an output, as raw stereo float32. */
  listen(sink: string, take: (chunk: Buffer) => void, latencyMs = 50): ChildProcess {
    const child = spawn(
      "parec",
      [...RAW, "--channels=2", "-d", `${sink}.monitor`, `--latency-msec=${latencyMs}`],
      { env: this.env, stdio: ["ignore", "pipe", "ignore"] },
    );
    child.stdout.on("data", take);
    this.clients.push(child);
    return child;
  }

  async stop(): Promise<void> {
    await endAll(this.clients);
    await this.stopServer();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

async function endAll(children: ChildProcess[]): Promise<void> {
  const running = children.filter(({ exitCode, signalCode }) => exitCode === null && signalCode === null);
  await Promise.all(running.map((child) => child.kill("SIGKILL") && once(child, "exit")));
}
