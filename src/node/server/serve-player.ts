import type { WebSocket } from "ws";
import { z } from "zod";
import {
  PLAYER_BLOCK_FRAMES,
  PLAYER_ROUTE,
  PLAYER_ROUTE_VERSION,
  type PlayerFormat,
  type ServerToPage,
} from "../../engine/player/player-protocol.ts";
import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { checkPlayerChannels, describePlayer, type SystemPlayer } from "../players/player-commands.ts";
import { PlayerProcess } from "../players/player-process.ts";
import type { SocketRoute } from "./serve-sockets.ts";

const STATUS_MS = 100;
/** From 48 to 44.1 kHz, what folds over stays above 20 kHz. */
const MAX_RATE_RATIO = 1.09;
const MAX_BACKLOG_BYTES = 65_536;

const pageMessage = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("start"),
    channels: z.int().min(1).max(LIMITS.maxDrivers),
    sampleRate: z.int().min(LIMITS.minSampleRateHz).max(LIMITS.maxSampleRateHz),
  }),
  z.object({ type: z.literal("pause") }),
]);

function parseMessage(text: string): z.infer<typeof pageMessage> | undefined {
  try {
    return pageMessage.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function send(client: WebSocket, message: ServerToPage): void {
  if (client.bufferedAmount > MAX_BACKLOG_BYTES) client.terminate();
  else client.send(JSON.stringify(message));
}

function dismiss(client: WebSocket, message: string): void {
  send(client, { type: "failed", message });
  client.close();
}

/** The route that takes a page's audio to `player`. One page plays at a time, and the newest wins. */
export function playerRoute(player: SystemPlayer, log: (message: string) => void): SocketRoute {
  let owner: { client: WebSocket; running?: PlayerProcess } | undefined;
  /** Resolves when the last player has let go of the device. */
  let turn: Promise<void> = Promise.resolve();

  async function play(claim: NonNullable<typeof owner>, format: PlayerFormat): Promise<void> {
    const { client } = claim;
    if (owner !== claim) return;
    await checkPlayerChannels(player, format.channels);
    const playerRate = (await player.findSampleRate?.()) || format.sampleRate;
    if (format.sampleRate > MAX_RATE_RATIO * playerRate) {
      throw new EarfieldError(
        `The page runs at ${format.sampleRate} Hz, and ${player.name} at only ${playerRate} Hz. ` +
          "Raise the player's rate, or lower that of the system's default output.",
      );
    }
    const args = await player.argumentsFor(format);
    if (owner !== claim) return;
    const running = new PlayerProcess(player, args, format, playerRate);
    claim.running = running;
    const reports = setInterval(() => {
      if (running.status) send(client, { type: "status", ...running.status });
    }, STATUS_MS);
    const fault = await running.ended;
    clearInterval(reports);
    if (fault) throw new EarfieldError(fault);
  }

  function connect(client: WebSocket): void {
    const claim: typeof owner = { client };
    /** Copied into, because a message's bytes may not be aligned for floats. */
    let block: Float32Array | undefined;
    describePlayer(player).then((info) =>
      send(client, { type: "hello", version: PLAYER_ROUTE_VERSION, ...info }),
    );

    client.on("message", (data: Buffer, isBinary) => {
      if (client.readyState !== client.OPEN) return;
      const message = isBinary ? undefined : parseMessage(data.toString());
      if (isBinary && data.length === block?.byteLength) {
        data.copy(new Uint8Array(block.buffer));
        claim.running?.bridge.write(block);
      } else if (message?.type === "pause") {
        claim.running?.bridge.pause();
      } else if (message && !block) {
        block = new Float32Array(message.channels * PLAYER_BLOCK_FRAMES);
        owner?.running?.stop();
        if (owner)
          dismiss(owner.client, "Another page has taken over the player. Play again to take it back.");
        owner = claim;
        turn = turn
          .then(() => play(claim, message))
          .catch((error: Error) => {
            log(error.message);
            dismiss(client, error.message);
          });
      } else {
        dismiss(client, "The server did not understand the page. Use the same version of earfield for both.");
      }
    });
    client.on("close", () => {
      claim.running?.stop();
      if (owner === claim) owner = undefined;
    });
  }

  const maxMessageBytes = LIMITS.maxDrivers * PLAYER_BLOCK_FRAMES * Float32Array.BYTES_PER_ELEMENT;
  return { path: PLAYER_ROUTE, maxClients: LIMITS.maxPlayerClients, maxMessageBytes, connect };
}
