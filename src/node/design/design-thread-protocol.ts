import type { MessagePort } from "node:worker_threads";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import type { PackedError } from "../../runtime/packed-error.ts";
import type { DesignRequest, PathLayout, Spectra } from "../../runtime/path-layout.ts";
import type { SceneChannel } from "../../scene/scene-channel.ts";

/** The first is answered with a layout, and each of the others with spectra. A port is not answered, but listened to. */
export type Question =
  | { rig: LoadedRig; channels: readonly SceneChannel[] }
  | { request: DesignRequest; into?: Spectra }
  | { port: MessagePort };

/** Answers come in the order of their questions. */
export type Answer = { result: PathLayout | Spectra } | { error: PackedError };
