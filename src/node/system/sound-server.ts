// PulseAudio, and PipeWire through pipewire-pulse, as `pactl` shows them. Its JSON is too new and drops non-ASCII names.
import { execFile, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { EarfieldError } from "../../errors.ts";

/** 100%. The scale is the cube root of the gain, so volumes multiply as gains do. */
export const FULL_VOLUME = 65_536;
const ANSWER_MS = 5000;

export interface Sink {
  index: number;
  name: string;
  description: string;
  module: string;
  isMuted: boolean;
  /** One for each channel. */
  volumes: number[];
  /** The name and the type of the socket in use, such as "analog-output-headphones Headphones". */
  port: string;
  properties: Record<string, string | undefined>;
}

export interface Stream {
  index: number;
  sinkIndex: number;
  /** It is the far end of another virtual output, and no program's sound. */
  isFilter: boolean;
  properties: Record<string, string | undefined>;
}

export interface ServerState {
  address: string;
  isPipeWire: boolean;
  defaultName: string;
  sinks: Sink[];
  streams: Stream[];
}

const inEnglish = (): NodeJS.ProcessEnv => ({ ...process.env, LC_ALL: "C" });

export async function pactl(...args: string[]): Promise<string> {
  try {
    const options = { env: inEnglish(), timeout: ANSWER_MS, maxBuffer: 2 ** 24 };
    return (await promisify(execFile)("pactl", ["--", ...args], options)).stdout;
  } catch (cause) {
    const { code, stderr = "" } = cause as { code?: unknown; stderr?: string };
    if (code === "ENOENT") {
      throw new EarfieldError("--system needs pactl, with PipeWire too. Install pulseaudio-utils.", {
        cause,
      });
    }
    if (/^Connection fail/.test(stderr))
      throw new EarfieldError(
        "There is no sound server. Start PulseAudio, or PipeWire with pipewire-pulse.",
        { cause },
      );
    const words = stderr.trim().split("\n")[0] || "no answer";
    throw new EarfieldError(
      `The sound server failed at "pactl ${args[0]}" (${words}). Check that it is running.`,
      { cause },
    );
  }
}

const fieldOf = (block: string, name: string): string =>
  new RegExp(`^\\t?${name}: (.*)$`, "m").exec(block)?.[1] ?? "";

const propertiesOf = (block: string): Sink["properties"] =>
  Object.fromEntries([...block.matchAll(/^\t\t(\S+) = "(.*)"$/gm)].map(([, key, value]) => [key, value]));

const blocksOf = (listing: string): { index: number; block: string }[] =>
  listing
    .split(/^(?:Sink|Sink Input|Source Output) #(?=\d+$)/m)
    .slice(1)
    .map((block) => ({ index: Number.parseInt(block, 10), block }));

function portOf(block: string): string {
  const name = fieldOf(block, "Active Port");
  const line = block.split("\n").find((each) => each.startsWith(`\t\t${name}: `));
  return `${name} ${/\(type: (\w+)/.exec(line ?? "")?.[1] ?? ""}`.trim();
}

export const parseSinks = (listing: string): Sink[] =>
  blocksOf(listing).map(({ index, block }) => ({
    index,
    name: fieldOf(block, "Name"),
    description: fieldOf(block, "Description"),
    module: fieldOf(block, "Owner Module"),
    isMuted: fieldOf(block, "Mute") === "yes",
    volumes: [...fieldOf(block, "Volume").matchAll(/: +(\d+) \//g)].map(([, volume]) => Number(volume)),
    port: portOf(block),
    properties: propertiesOf(block),
  }));

const parseStreams = (listing: string): Stream[] =>
  blocksOf(listing).map(({ index, block }) => {
    const properties = propertiesOf(block);
    const isFilter = fieldOf(block, "Client") === "n/a" || "node.link-group" in properties;
    return { index, sinkIndex: Number(fieldOf(block, "Sink")), isFilter, properties };
  });

export async function readServer(): Promise<ServerState> {
  // The default is read first, so that it never names an output that is newer than the list.
  const info = await pactl("info");
  const [sinks, streams] = await Promise.all([pactl("list", "sinks"), pactl("list", "sink-inputs")]);
  return {
    address: fieldOf(info, "Server String").replace(/^(\{.*\})?unix:/, ""),
    isPipeWire: fieldOf(info, "Server Name").includes("PipeWire"),
    defaultName: fieldOf(info, "Default Sink"),
    sinks: parseSinks(sinks),
    streams: parseStreams(streams),
  };
}

/** Each program that records, and the name of what it records. */
export async function readRecorders(): Promise<
  { index: number; source: string | undefined; properties: Sink["properties"] }[]
> {
  const [recorders, sources] = await Promise.all([
    pactl("list", "source-outputs"),
    pactl("list", "short", "sources"),
  ]);
  const rows = sources.split("\n").map((line) => line.split("\t"));
  return blocksOf(recorders).map(({ index, block }) => ({
    index,
    source: rows.find(([each]) => each === fieldOf(block, "Source"))?.[1],
    properties: propertiesOf(block),
  }));
}

export interface ServerEvent {
  kind: string;
  object: string;
  index: number;
}

/** Tells of changes to outputs, streams and the default, until the server goes or the result is called. */
export function watchServer(onEvent: (event: ServerEvent) => void, onEnd: () => void): () => void {
  const child = spawn("pactl", ["subscribe"], { env: inEnglish(), stdio: ["ignore", "pipe", "ignore"] });
  createInterface(child.stdout).on("line", (line) => {
    // Clients are left out, as each of our own questions is a client.
    const match = /^Event '(\w+)' on (sink|sink-input|source-output|server|card) #(-?\d+)/.exec(line);
    if (match) onEvent({ kind: match[1], object: match[2], index: Number(match[3]) });
  });
  child.on("error", () => undefined).on("close", onEnd);
  return () => child.off("close", onEnd).kill();
}

/** The socket in use decides. A device that has none, as over Bluetooth or USB, may say what it is. */
export function isHeadphones({ port, properties }: Sink): boolean {
  const worn = /head(phone|set)|hands-?free|earpiece/i;
  if (worn.test(port)) return true;
  const form = properties["device.form_factor"] ?? properties["device.form-factor"];
  return !/speaker|line|hdmi/i.test(port) && worn.test(form ?? properties["device.icon_name"] ?? "");
}
