/** The server's WebSocket route to a system player. Messages are JSON text, and audio is binary. */
export const PLAYER_ROUTE = "/player";
export const PLAYER_ROUTE_VERSION = 1;
/** On every response of a server that has a player, so that a page can ask without risking a 404. */
export const PLAYER_HEADER = "Earfield-Player";
/** A binary message is little-endian float32, [channel][PLAYER_BLOCK_FRAMES]. */
export const PLAYER_BLOCK_FRAMES = 256;

export interface PlayerFormat {
  channels: number;
  sampleRate: number;
}

export interface PlayerInfo {
  name: string;
  /** The most channels that it can play, where that is known. */
  channels?: number;
}

export interface PlayerStatus {
  state: "playing" | "waiting";
  delaySeconds: number;
  underruns: number;
}

export type PageToServer =
  | ({ type: "start" } & PlayerFormat)
  /** The gap in the audio at this point is meant, and is no underrun. */
  | { type: "pause" };

export type ServerToPage =
  | ({ type: "hello"; version: number } & PlayerInfo)
  | ({ type: "status" } & PlayerStatus)
  | { type: "failed"; message: string };

export type PageToPlayerWorker =
  { type: "open"; url: string; format: PlayerFormat; audioPort: MessagePort } | { type: "pause" };
