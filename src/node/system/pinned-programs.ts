// The two programs on either side of the engine, each tied to one output of the sound server.
import { basename } from "node:path";
import type { Capture } from "../live/live-types.ts";
import type { SystemPlayer } from "../players/player-commands.ts";
import type { Sink } from "./sound-server.ts";
import { GROUP, VIRTUAL_NAME } from "./virtual-output.ts";

const CAPTURE_MS = 10;
/** WirePlumber would otherwise move a stream along with the default, or to the default when its device goes. */
const PINNED = ["node.dont-reconnect=true", "node.dont-fallback=true", `node.group=${GROUP}`];

export const captureOfVirtualOutput = (channelMap: readonly string[], sampleRate: number): Capture => ({
  program: "parec",
  args: [
    ...[`--device=${VIRTUAL_NAME}.monitor`, "--client-name=earfield", "--raw", "--format=float32le"],
    ...[`--rate=${sampleRate}`, `--channels=${channelMap.length}`, `--channel-map=${channelMap.join(",")}`],
    `--latency-msec=${CAPTURE_MS}`,
  ],
  channels: channelMap.length,
  env: { PULSE_PROP: PINNED.join(" ") },
  cure: "Install pulseaudio-utils",
});

/** Any other player may have a device of its own, which the server knows nothing of. */
export const playsThroughServer = ({ program }: SystemPlayer): boolean =>
  /^(pacat|paplay|pw-cat|pw-play)$/.test(basename(program));

/** The client libraries read these variables, so they also pin a command that the user wrote. */
export function pinnedTo(player: SystemPlayer, deviceName: string, device: Sink | undefined): SystemPlayer {
  const properties = [...PINNED, `node.link-group=${GROUP}`].join(" ");
  const env = {
    PULSE_SINK: deviceName,
    PULSE_PROP: properties,
    PIPEWIRE_NODE: deviceName,
    PIPEWIRE_PROPS: `{ ${properties} }`,
  };
  const isOfDevice = player.countChannels && playsThroughServer(player);
  return {
    ...player,
    env: { ...player.env, ...env },
    countChannels: isOfDevice ? async () => device?.volumes.length : player.countChannels,
    // The server remembers a volume for each name, and the one for "pacat" is not ours.
    argumentsFor: async (format) => [
      ...(player.name === "pulse" ? ["--client-name=earfield"] : []),
      ...(await player.argumentsFor(format)),
    ],
  };
}
