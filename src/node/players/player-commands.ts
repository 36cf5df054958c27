import { execFile } from "node:child_process";
import { basename } from "node:path";
import { promisify } from "node:util";
import type { PlayerFormat, PlayerInfo } from "../../engine/player/player-protocol.ts";
import { EarfieldError } from "../../errors.ts";

/** A program that plays raw interleaved float32 from its standard input. */
export interface SystemPlayer {
  name: string;
  program: string;
  /** What to do if the program is missing. */
  cure: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
  /** From its reading of a sample to the device, as far as its arguments decide that. */
  latencySeconds?: number;
  /** The most channels that it can play now, if that can be known. */
  countChannels?(): Promise<number | undefined>;
  /** For a player that takes only one rate. NaN if it cannot be found. */
  findSampleRate?(): Promise<number>;
  argumentsFor(format: PlayerFormat): Promise<string[]>;
}

/** A sound server's answer, or undefined if the tool or the server is missing. The player then has its own say. */
export async function askServer(tool: string, ...args: string[]): Promise<string | undefined> {
  const options = { timeout: 3000, env: { ...process.env, JACK_NO_START_SERVER: "1", LC_ALL: "C" } };
  return promisify(execFile)(tool, args, options).then(
    ({ stdout }) => stdout,
    () => undefined,
  );
}

const askJackNumber = async (tool: string): Promise<number> =>
  Number(/\d+/.exec((await askServer(tool)) ?? "")?.[0]);

const countJackPorts = async (): Promise<number | undefined> =>
  (await askServer("jack_lsp"))?.match(/^system:playback_\d+$/gm)?.length;

const JACK: SystemPlayer = {
  name: "jack",
  program: "jack-stdin",
  cure: "Install jack-stdio",
  latencySeconds: 0.04,
  countChannels: countJackPorts,
  findSampleRate: () => askJackNumber("jack_samplerate"),
  async argumentsFor({ channels }) {
    const periodFrames = await askJackNumber("jack_bufsize");
    const ports = Array.from({ length: channels }, (_, index) => `system:playback_${index + 1}`);
    // Its own default would hold over a second. Its ring holds a byte less than a power of two, and with room
    // for fewer than two whole periods one missed wake-up stops it reading for good.
    const bufferFrames = Math.max(1024, 2 * (periodFrames || 1024) + 1);
    return ["-e", "float", "-b", "32", "-S", String(bufferFrames), ...ports];
  },
};

function fromWords(name: string, cure: string, [program, ...words]: string[]): SystemPlayer {
  const argumentsFor = async ({ channels, sampleRate }: PlayerFormat): Promise<string[]> =>
    words.map((word) =>
      word.replaceAll("{channels}", String(channels)).replaceAll("{rate}", String(sampleRate)),
    );
  return { name, program, cure, argumentsFor };
}

const fromLine = (name: string, cure: string, latencySeconds: number, line: string): SystemPlayer => ({
  ...fromWords(name, cure, line.split(" ")),
  latencySeconds,
});

/** PulseAudio and PipeWire take a stream that is wider than the device, and drop the rest without a word. */
export async function countSinkChannels(): Promise<number | undefined> {
  const name = process.env.PULSE_SINK ?? (await askServer("pactl", "get-default-sink"))?.trim();
  const sinks = (await askServer("pactl", "list", "short", "sinks"))?.split("\n") ?? [];
  const count = sinks.find((line) => line.split("\t")[1] === name)?.match(/ (\d+)ch /)?.[1];
  return count === undefined ? undefined : Number(count);
}

/** Unlabelled channels go by index, where speaker labels would be moved or mixed. */
function withAuxiliaryMap(player: SystemPlayer, option: string, prefix: string, limit: number): SystemPlayer {
  return {
    ...player,
    countChannels: async () => Math.min(limit, (await countSinkChannels()) ?? limit),
    async argumentsFor(format) {
      const map = Array.from({ length: format.channels }, (_, index) => prefix + index).join(",");
      return [...(format.channels > 2 ? [`${option}=${map}`] : []), ...(await player.argumentsFor(format))];
    },
  };
}

/** From PipeWire 1.4, pw-cat and pw-record take raw sound only with --raw, which earlier versions refuse. */
export async function pwCatNeedsRaw(): Promise<boolean> {
  const version = /(\d+)\.(\d+)\.\d+/.exec((await askServer("pw-cat", "--version")) ?? "");
  const isNew = version !== null && Number(version[1]) + Number(version[2]) / 1000 >= 1.004;
  return isNew || /--raw\b/.test((await askServer("pw-cat", "--help")) ?? "");
}

function forEitherPwCat(player: SystemPlayer): SystemPlayer {
  return {
    ...player,
    async argumentsFor(format) {
      const words = await player.argumentsFor(format);
      if (!(await pwCatNeedsRaw())) return words;
      // Version 1.4.2 refuses a map with an odd count, unless it ends in a comma.
      const mapEnd = format.channels % 2 === 1 ? "," : "";
      return ["--raw", ...words.map((word) => (word.startsWith("--channel-map") ? word + mapEnd : word))];
    },
  };
}

/** On Windows, SoX 14.4.2 finds no default device by -d. */
const SOX_DEVICE = process.platform === "win32" ? "-t waveaudio default" : "-d";

const PLAYERS: readonly SystemPlayer[] = [
  JACK,
  withAuxiliaryMap(
    fromLine(
      "pulse",
      "Install pulseaudio-utils",
      0.04,
      "pacat --raw --format=float32le --rate={rate} --channels={channels} --no-remix --no-remap --latency-msec=40",
    ),
    "--channel-map",
    "aux",
    32,
  ),
  forEitherPwCat(
    withAuxiliaryMap(
      fromLine(
        "pipewire",
        "Install PipeWire's tools",
        0.02,
        "pw-cat --playback --format=f32 --rate={rate} --channels={channels} --latency=20ms -",
      ),
      "--channel-map",
      "AUX",
      64,
    ),
  ),
  fromLine(
    "alsa",
    "Install alsa-utils",
    0.04,
    "aplay -q -t raw -f FLOAT_LE -r {rate} -c {channels} -B 40000",
  ),
  fromLine("sox", "Install sox", 0.04, `sox -q --buffer 4096 -t f32 -r {rate} -c {channels} - ${SOX_DEVICE}`),
];

/** Splits at spaces outside quotes. Nothing else is special, so Windows paths survive. */
function splitWords(line: string): string[] {
  const word = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
  if (line.replace(word, "").trim() !== "")
    throw new EarfieldError("The --player command has an unclosed quote.");
  const words = line.match(word) ?? [];
  if (words.some((each) => /^(\|\|?|&&|;|[<>]+)$/.test(each))) {
    throw new EarfieldError(
      "The --player command runs without a shell. Put pipes and redirections in a script.",
    );
  }
  return words.map((each) => each.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** `choice` is a player's name, or a command. */
export function choosePlayer(choice: string): SystemPlayer {
  const known = PLAYERS.find(({ name }) => name === choice);
  if (known) return known;
  const words = splitWords(choice);
  if (!words[0]) throw new EarfieldError(`--player is empty. Give ${PLAYER_CHOICES}.`);
  return fromWords(basename(words[0]), `Give --player ${PLAYER_CHOICES}, and check its path`, words);
}

const PLAYER_CHOICES = `${PLAYERS.map(({ name }) => name).join(", ")} or a command`;

export async function describePlayer(player: SystemPlayer): Promise<PlayerInfo> {
  return { name: player.name, channels: await player.countChannels?.() };
}

/** A rig is never mixed down. */
export async function checkPlayerChannels(player: SystemPlayer, channels: number): Promise<void> {
  const offered = (await player.countChannels?.()) ?? channels;
  if (offered >= channels) return;
  throw new EarfieldError(
    `This rig needs ${channels} output channels, and ${player.name} offers ${offered}. Use a device or a player with more.`,
  );
}
