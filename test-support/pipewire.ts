import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";

const PATIENCE_MS = 25_000;
/** PipeWire cuts a longer quantum down to this. */
const LONGEST_QUANTUM = 8192;

export interface PipeWireLoop {
  /** The path of an exported configuration. */
  configuration: string;
  /** Interleaved. It lasts whole quanta and is played over and over, so a cycle lost to a busy machine does no harm. */
  period: Float32Array;
  inputs: number;
  outputs: number;
  /** Is shown a period of the recording from each quantum on, interleaved. */
  isSettled: (recorded: Float32Array) => boolean;
}

const daemonConfiguration = (quantum: number): string => `
context.properties = {
  core.daemon = true core.name = pipewire-0 support.dbus = false default.clock.rate = 48000
  default.clock.quantum = ${quantum} default.clock.min-quantum = ${quantum} default.clock.max-quantum = ${quantum}
}
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
context.modules = [
  ${["protocol-native", "metadata", "spa-node-factory", "client-node", "access", "adapter", "link-factory"]
    .map((name) => `{ name = libpipewire-module-${name} }`)
    .join("\n")}
]
context.objects = [ { factory = spa-node-factory args = {
  factory.name = support.node.driver node.name = clock node.group = pipewire.dummy priority.driver = 1
} } ]
`;

const positions = (count: number): string[] =>
  count === 2 ? ["FL", "FR"] : Array.from({ length: count }, (_, channel) => `AUX${channel}`);

/** Plays through an export on a PipeWire daemon of its own. Gives the period that settled, or else the last. */
export async function loopThroughPipeWire(loop: PipeWireLoop): Promise<Float32Array> {
  const { configuration, period, inputs, outputs, isSettled } = loop;
  const periodFrames = period.length / inputs;
  const quantum = Math.min(periodFrames, LONGEST_QUANTUM);
  const folder = mkdtempSync(join(tmpdir(), "earfield-pipewire-"));
  // Nothing else is inherited, so that no program here finds the desktop's own daemon.
  const env = { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder, DISABLE_RTKIT: "1" };
  const deadline = Date.now() + PATIENCE_MS;
  const children: { child: ChildProcess; closed: Promise<unknown> }[] = [];
  let log = "";

  const start = (program: string, ...args: string[]) => {
    const child = spawn(program, args, { env });
    children.push({ child, closed: once(child, "close").catch(() => undefined) });
    child.stderr.on("data", (text) => {
      log += `${program}: ${text}`;
    });
    return child;
  };
  const ask = async (program: string, ...args: string[]) =>
    (await promisify(execFile)(program, args, { env, timeout: PATIENCE_MS })).stdout;
  const until = async (what: string, holds: () => boolean | Promise<boolean>) => {
    while (!(await holds())) {
      if (Date.now() > deadline) throw new Error(`PipeWire never had ${what}.\n${log}`);
      await pause(20);
    }
  };
  const cat = (mode: string, name: string, count: number) =>
    start(
      "pw-cat",
      ...[mode, "--target=0", "--format=f32", "--rate=48000", `--latency=${quantum}`, `--channels=${count}`],
      ...[`--channel-map=${positions(count)}`, "-P", `{ node.name = ${name} }`, "-"],
    );

  try {
    writeFileSync(join(folder, "daemon.conf"), daemonConfiguration(quantum));
    start("pipewire", "-c", join(folder, "daemon.conf"));
    await until("a socket", () => existsSync(join(folder, "pipewire-0")));
    start("pipewire", "-c", configuration);
    const [player, recorder] = [cat("--playback", "player", inputs), cat("--record", "recorder", outputs)];
    const bytes = Buffer.from(period.buffer, period.byteOffset, period.byteLength);
    const feed = (error?: Error | null): unknown => error ?? player.stdin.write(bytes, feed);
    player.stdin.on("error", () => undefined);
    feed();

    // What a session manager would do: give each node its ports, and link them.
    const nodes = [
      ["player", "Output", inputs],
      ["earfield", "Input", inputs],
      ["earfield_out", "Output", outputs],
      ["recorder", "Input", outputs],
    ] as const;
    await until("its nodes", async () => {
      const listed = await ask("pw-cli", "ls", "Node").catch(() => "");
      return nodes.every(([name]) => listed.includes(`node.name = "${name}"`));
    });
    for (const [name, direction, count] of nodes) {
      const format = `mediaType: audio, mediaSubtype: raw, format: F32P, rate: 48000, channels: ${count}, position: [ ${positions(count)} ]`;
      await ask(
        "pw-cli",
        "s",
        name,
        "PortConfig",
        `{ direction: ${direction}, mode: dsp, format: { ${format} } }`,
      );
    }
    const links = [
      ...positions(inputs).map((at) => [`player:output_${at}`, `earfield:playback_${at}`]),
      ...positions(outputs).map((at) => [`earfield_out:output_${at}`, `recorder:input_${at}`]),
    ];
    // Ports appear a little after they are asked for.
    for (const link of links) {
      await until(`the link ${link}`, () =>
        ask("pw-link", ...link).then(
          () => true,
          () => false,
        ),
      );
    }

    const quantumBytes = quantum * outputs * Float32Array.BYTES_PER_ELEMENT;
    const periodBytes = (quantumBytes * periodFrames) / quantum;
    let [pending, recorded] = [Buffer.alloc(0), new Float32Array(periodFrames * outputs)];
    let hasSettled = false;
    recorder.stdout.on("data", (chunk) => {
      pending = Buffer.concat([pending, chunk]);
      for (; !hasSettled && pending.length >= periodBytes; pending = pending.subarray(quantumBytes)) {
        recorded = new Float32Array(Uint8Array.from(pending.subarray(0, periodBytes)).buffer);
        hasSettled = isSettled(recorded);
      }
    });
    while (!hasSettled && Date.now() < deadline) await pause(20);
    return recorded;
  } finally {
    for (const { child } of children) child.kill("SIGKILL");
    await Promise.all(children.map(({ closed }) => closed));
    rmSync(folder, { recursive: true, force: true });
  }
}
