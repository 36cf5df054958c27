/**
 * The engine, as a Web Audio node. Start with {@link createEngine}.
 *
 * @module earfield/web
 */

export type { EngineContext } from "./engine/audio-host.ts";
export type { EngineDestination } from "./engine/channels.ts";
export { createEngine } from "./engine/create-engine.ts";
export type { Engine, EngineOptions, SourceNode } from "./engine/engine.ts";
export { connectPlayer, findPlayer } from "./engine/player/player.ts";
export type { PlayerInfo } from "./engine/player/player-protocol.ts";
export type { PlayerLink } from "./engine/player/player-session.ts";
export { openSoundFile, type SoundFile } from "./engine/sound-file.ts";
export type { Place } from "./rig/schema/place-schema.ts";
export type { Bed } from "./scene/beds.ts";
