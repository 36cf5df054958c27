import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import type { Pose } from "../../geometry/pose.ts";
import type { PoseScript } from "../../tracking/pose-track.ts";
import type { SceneOptions } from "../files/open-scene.ts";
import type { Recording } from "../files/recording.ts";
import type { SystemPlayer } from "../players/player-commands.ts";

/** A sound in memory, at any rate. */
export interface Clip {
  /** [channel][frame] */
  samples: Float32Array[];
  sampleRate: number;
}

/** A program that writes raw interleaved float32 to its standard output, at the engine's rate and in real time. */
export interface Capture {
  program: string;
  args: string[];
  channels: number;
  /** Added to this process's environment. */
  env?: Record<string, string>;
  /** It is ended as failed if it stops writing for this long, as on CoreAudio after a change of rate. */
  stallSeconds?: number;
  /** What to do if the program is missing, without a full stop. */
  cure?: string;
}

export type LiveInput =
  | { kind: "none" }
  | { kind: "file"; path: string; loop?: boolean }
  /** With `hasSoftEnds`, its first and last moments are faded, so that one that is cut off makes no click. */
  | ({ kind: "clip"; loop?: boolean; hasSoftEnds?: boolean } & Clip)
  | ({ kind: "recording"; loop?: boolean } & Recording)
  /** The engine finds out by itself whether the program shares the player's clock. */
  | ({ kind: "capture" } & Capture);

/** How a recording is played. What is left out stays as it is. */
export interface LiveCue {
  isPaused?: boolean | undefined;
  loops?: boolean | undefined;
  fromSeconds?: number | undefined;
}

/** Where the input's channels stand. With no key, they are the signals for the ears. */
export type Placing = SceneOptions;

export interface LiveEngineOptions {
  /** Its sample rate is the engine's for good. */
  rig: LoadedRig;
  /** Without one, the output stays closed until `openOutput`. */
  player?: SystemPlayer;
  input?: LiveInput;
  placing?: Placing;
  poses?: PoseScript;
  /** Linear; 1 by default. */
  volume?: number;
  /** The delay after the pipe, in place of what is known of the player. */
  playerSeconds?: number;
  /** Told of faults that the sound outlives. */
  report(warning: string): void;
}

export interface LiveStatus {
  output: {
    /** It is `opening` until the player has taken sound. */
    state: "closed" | "opening" | "playing" | "failed";
    player?: string;
    channels: number;
    /** Why it failed. */
    message?: string;
  };
  input: {
    kind: LiveInput["kind"];
    state: "playing" | "ended" | "failed";
    channels: number;
    message?: string;
    /** These three are for a recording. */
    isPaused: boolean;
    positionSeconds: number;
    lengthSeconds?: number | undefined;
    /** How long the input has been all zeros, or absent. */
    silentSeconds: number;
    /** False until it has held a sample that is not zero. */
    hasSounded: boolean;
    /** How much faster a capture is being read than it would be on one clock. 0 while it is passed on exactly. */
    driftPpm: number;
  };
  /** Nothing is being convolved or designed. */
  isIdle: boolean;
  /** From the input to the drivers: a capture's queue, the filters, the limiter, the pipe and the player. */
  delaySeconds: number;
  /** The part of that which follows the engine: the pipe and the player. */
  outputSeconds: number;
  /** Breaks in the sound because the input ran dry or overflowed. */
  underruns: number;
  /** For each listener, the pose that filters are being designed for. */
  poses: Pose[];
  volume: number;
  bypass: boolean;
  plain: boolean;
  solo: number | null;
  /** What looks wrong with the rig. */
  warnings: string[];
}

export interface LiveEvents {
  /** The rig, the placing, a control, or the state of the input or the output has changed. */
  change: [];
  /** The engine has stopped making sound, or begun again. */
  idle: [isIdle: boolean];
  /** A file or clip and its tail have been handed to the player. */
  inputEnded: [];
  /** The capture program has ended, or a file could not be read. The output plays silence. */
  inputFailed: [message: string];
  /** The player has ended or stalled. Everything else is kept, and `openOutput` plays on. */
  outputFailed: [message: string];
  /** The sound thread has died, and the engine is of no more use. */
  crashed: [error: Error];
}
