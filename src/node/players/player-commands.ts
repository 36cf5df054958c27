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
  /** The most channels that it can play now, if that can be known. */
  countChannels?(): Promise<number | undefined>;
  /** For a player that takes only one rate. NaN if it cannot be found. */
  findSampleRate?(): Promise<number>;
  argumentsFor(format: PlayerFormat): Promise<string[]>;
}

/** A sound server's answer, or undefined if the tool or the server is missing. The player then has its own say. */
async function askServer(tool: string, ...args: string[]): Promise<string | undefined> {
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

const fromLine = (name: string, cure: string, line: string): SystemPlayer =>
  fromWords(name, cure, line.split(" "));

/** PulseAudio and PipeWire take a stream that is wider than the device, and drop the rest without a word. */
async function countSinkChannels(): Promise<number | undefined> {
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

const PLAYERS: readonly SystemPlayer[] = [
  JACK,
  withAuxiliaryMap(
    fromLine(
      "pulse",
      "Install pulseaudio-utils",
      "pacat --raw --format=float32le --rate={rate} --channels={channels} --no-remix --no-remap --latency-msec=40",
    ),
    "--channel-map",
    "aux",
    32,
  ),
  withAuxiliaryMap(
    fromLine(
      "pipewire",
      "Install PipeWire's tools",
      "pw-cat --playback --format=f32 --rate={rate} --channels={channels} --latency=20ms -",
    ),
    "--channel-map",
    "AUX",
    64,
  ),
  fromLine("alsa", "Install alsa-utils", "aplay -q -t raw -f FLOAT_LE -r {rate} -c {channels} -B 40000"),
  fromLine("sox", "Install sox", "sox -q --buffer 4096 -t f32 -r {rate} -c {channels} - -d"),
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
