import { EarfieldError } from "../../errors.ts";
import { askServer, choosePlayer, countSinkChannels, type SystemPlayer } from "./player-commands.ts";

/** ALSA's default device and SoX mix down without a word, and cannot be asked what they offer. */
const SURE_CHANNELS = 2;

const answers = async (tool: string, ...args: string[]): Promise<boolean> =>
  (await askServer(tool, ...args)) !== undefined;

const sinkChannels = async (name: string): Promise<number> =>
  (await countSinkChannels()) === undefined
    ? SURE_CHANNELS
    : ((await choosePlayer(name).countChannels?.()) ?? 0);

/** In order of preference: how many channels each player is sure to play, or 0 if it would not work here. */
const OFFERS: Record<string, () => Promise<number>> = {
  async pipewire() {
    // PipeWire may be running for video alone, beside PulseAudio.
    const pulse = await askServer("pactl", "info");
    const isServing = pulse === undefined ? await answers("pw-cli", "info", "0") : pulse.includes("PipeWire");
    return isServing && (await answers("pw-cat", "--version")) ? sinkChannels("pipewire") : 0;
  },
  pulse: async () => ((await answers("pactl", "info")) ? sinkChannels("pulse") : 0),
  jack: async () =>
    (await answers("jack-stdin", "-h")) ? ((await choosePlayer("jack").countChannels?.()) ?? 0) : 0,
  alsa: async () => (/^card /m.test((await askServer("aplay", "-l")) ?? "") ? SURE_CHANNELS : 0),
  sox: async () => ((await answers("sox", "--version")) ? SURE_CHANNELS : 0),
};

/** The first player that works on this computer and has so many channels. */
export async function findPlayer(channels: number): Promise<SystemPlayer> {
  const narrow: string[] = [];
  for (const [name, offer] of Object.entries(OFFERS)) {
    // These two would go through the sound server that has just been found too narrow.
    if (narrow.length > 0 && (name === "alsa" || name === "sox")) break;
    const offered = await offer();
    if (offered >= channels) return choosePlayer(name);
    if (offered > 0) narrow.push(`${name} is known to have only ${offered}`);
  }
  throw new EarfieldError(
    narrow.length > 0
      ? `This rig needs ${channels} output channels, and ${narrow.join(", and ")}. Choose a default output with more channels, or name a player with --player.`
      : "No program was found to play the sound. Install sox, or the tools of PipeWire or PulseAudio, or name a player with --player.",
  );
}
