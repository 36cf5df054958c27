import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import type { Pose } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import type { PackedError } from "../runtime/packed-error.ts";
import type { SceneChannel } from "../scene/scene-channel.ts";
import type { PoseSample } from "../tracking/head-follower.ts";
import type { ProcessorOptions } from "./worklet-protocol.ts";

export type PageToWorker =
  | { type: "start"; rig: LoadedRig; channels: SceneChannel[]; spectraPorts: MessagePort[] }
  | { type: "move"; channel: number; position: Vector3 }
  | { type: "pose"; listener: number; pose: Pose }
  /** Times are the page's. `outputSeconds` is the delay from the audio graph to the drivers. */
  | { type: "sample"; listener: number; sample: PoseSample; outputSeconds: number }
  | { type: "bypass"; on: boolean };

/** What the page needs to build the audio graph. */
export interface FirstDesign extends Omit<ProcessorOptions, "volume"> {
  delayFrames: number;
  warnings: string[];
  seats: Pose[];
}

export type WorkerToPage =
  | { type: "ready"; design: FirstDesign }
  | { type: "poses"; poses: readonly Pose[] }
  | { type: "error"; error: PackedError };
