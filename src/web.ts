export { createEngine } from "./engine/create-engine.ts";
export type { Engine, EngineOptions } from "./engine/engine.ts";
