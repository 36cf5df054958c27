export { createEngine } from "./engine/create-engine.ts";
export type { Engine, EngineOptions } from "./engine/engine.ts";
export { connectPlayer, findPlayer } from "./engine/player.ts";
export type { PlayerLink } from "./engine/player-session.ts";
