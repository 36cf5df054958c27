import type { MessagePort } from "node:worker_threads";
import type { Pose } from "../../geometry/pose.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { clockSeconds } from "../../runtime/clock.ts";
import type { PackedError } from "../../runtime/packed-error.ts";
import type { PathLayout } from "../../runtime/path-layout.ts";
import type { Scene } from "../../scene/scene-schema.ts";
import type { PoseScript } from "../../tracking/pose-track.ts";
import type { PlayerCommand } from "../players/player-child.ts";
import type { Capture } from "./live-types.ts";

export interface SoundThreadData {
  sampleRate: number;
  /** `clockOrigin()` of the thread whose clock the trackers' samples are on. */
  originSeconds: number;
  /** The memory of a `Gauges`, and of a `SampleRing`. */
  gauges: SharedArrayBuffer;
  samples: SharedArrayBuffer;
  poses?: PoseScript;
}

/** When this thread's `performance.now()` was 0, on a clock that all threads share. */
export const clockOrigin = (): number => Number(process.hrtime.bigint()) / 1e9 - clockSeconds();

export interface Controls {
  volume: number;
  bypass: boolean;
  solo: number | null;
}

export interface FedPlan {
  channels: number;
  lengthFrames: number;
  hasSoftEnds: boolean;
}

export interface FedCue {
  isPaused: boolean;
  loops: boolean;
  /** Counts the seeks. The pieces of an earlier take are no longer wanted. */
  take: number;
  /** Where this take begins. */
  fromFrame: number;
}

export type SourcePlan = ({ kind: "fed"; cue: FedCue } & FedPlan) | ({ kind: "capture" } & Capture);

/** A piece of a recording. Its memory goes to and fro, and coming back it asks for the next piece. */
export interface Piece {
  /** [channel][PIECE_FRAMES] */
  samples: Float32Array<ArrayBuffer>;
  take: number;
}

export const PIECE_FRAMES = 16_384;

export interface VoicePlan {
  id: number;
  /** Absent for silence. */
  source?: number;
  layout: PathLayout;
  /** To the design thread. */
  port: MessagePort;
  scene?: Scene;
  /** Headphones stand in for the rig. */
  isPlain: boolean;
  /** Whether sources stay where they were moved to. */
  keepsPlaces: boolean;
  /** Linear, before the filters. */
  gain: number;
}

/** These are answered with `done`, by their ticket. */
export type Task =
  | { type: "voice"; plan: VoicePlan }
  | { type: "open"; command: PlayerCommand; channels: number; playerSeconds: number }
  | { type: "close" }
  | { type: "over"; samples: Float32Array[] }
  | { type: "stop" };

export type ToSound =
  | (Task & { ticket: number })
  | { type: "source"; source: number; plan: SourcePlan }
  | { type: "piece"; source: number; piece: Piece }
  | { type: "cue"; source: number; cue: FedCue }
  | { type: "controls"; controls: Controls }
  | { type: "pose"; listener: number; pose: Pose }
  | { type: "move"; channel: number; position: Vector3 };

export type FromSound =
  | { type: "done"; ticket: number; error?: PackedError }
  | { type: "spent"; source: number; piece: Piece }
  | { type: "voiceGone"; id: number }
  | { type: "sourceEnded"; source: number; fault?: string }
  | { type: "idle"; isIdle: boolean }
  | { type: "outputStarted" }
  | { type: "outputFailed"; message: string }
  | { type: "warning"; message: string };
