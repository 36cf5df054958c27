import { EventEmitter } from "node:events";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import type { Pose } from "../../geometry/pose.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import type { PoseSample } from "../../tracking/head-follower.ts";
import type { SystemPlayer } from "../players/player-commands.ts";
import type { Clip, LiveEngineOptions, LiveEvents, LiveInput, LiveStatus, Placing } from "./live-types.ts";

/** The interface of the engine beside the device. Its sound thread is the next commit. */
export declare class LiveEngine extends EventEmitter<LiveEvents> {
  static start(options: LiveEngineOptions): Promise<LiveEngine>;
  readonly sampleRate: number;
  readonly rig: LoadedRig;
  readonly input: LiveInput;
  readonly placing: Placing;
  readonly status: LiveStatus;
  /** Crossfades. The rig must be loaded at `sampleRate`. A failure leaves the old rig playing. */
  setRig(rig: LoadedRig): Promise<void>;
  /** Without `placing`, the present one is kept. */
  setInput(input: LiveInput, placing?: Placing): Promise<void>;
  setPlacing(placing: Placing): Promise<void>;
  /** Plays left and right at the ears, over a ducked programme. Resolves at its end, or when another replaces it. */
  playOver(clip: Clip): Promise<void>;
  /** Resolves once the program is started. If it then fails, `outputFailed` says why. */
  openOutput(player: SystemPlayer): Promise<void>;
  closeOutput(): Promise<void>;
  setPlain(on: boolean): Promise<void>;
  setVolume(linear: number): void;
  setBypass(on: boolean): void;
  soloOutput(output: number | null): void;
  setPose(listener: number, pose: Pose): void;
  /** The sample's times are `performance.now() / 1000` of the calling thread. */
  track(listener: number, sample: PoseSample): void;
  moveSource(channel: number, position: Vector3): void;
  readLevels(): Float32Array;
  stop(): Promise<void>;
}
