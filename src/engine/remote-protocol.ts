// Between the app and `earfield play`. Only that server's own page may speak it, so it is no part of the library.
import type { Pose } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import type { Rig } from "../rig/rig.ts";
import type { Bed } from "../scene/beds.ts";

export const ENGINE_ROUTE = "/engine";
export const ENGINE_ROUTE_VERSION = 1;
/** The name of a `meta` element, which the server adds to a page that may control its engine. */
export const ENGINE_MARK = "earfield-engine";

export const ENGINE_LIMITS = {
  pages: 8,
  messageBytes: 2 ** 22,
  /** A rig's files, or one clip: 23 minutes of stereo at 48 kHz. */
  uploadBytes: 2 ** 29,
  /** From one page, and not yet answered. */
  waitingCommands: 64,
  /** +12 dB, as on the app's slider. */
  volume: 4,
} as const;

/** The command's file or the computer's sound, a file from the app, and the app's own piece. */
export type SoundId = "own" | "file" | "built-in";

/** One position places the mix of all the channels. With null, the sound is for the ears. */
export type RemotePlacing = { positions: Vector3[] } | { bed: Bed } | null;

export interface FileNote {
  /** As the rig has it. It is only ever looked up among the files that came with that rig. */
  name: string;
  sha256: string;
}

/** Its bytes are float32, [channel][frame]. */
export interface ClipShape {
  channels: number;
  sampleRate: number;
}

export interface Cue {
  /** Moves a recording to this place. */
  fromSeconds?: number | undefined;
  /** For a file from the app. It loops unless this is false. */
  loops?: boolean | undefined;
}

/** Binary messages hold the bytes of the command or the answer that follows them. */
export type Command =
  /** Only files with a `length` are sent, in order. The others are among the present rig's. */
  | { type: "rig"; rig: unknown; files: (FileNote & { length?: number | undefined })[] }
  | { type: "read-file"; sha256: string }
  | ({ type: "clip"; sound: Exclude<SoundId, "own">; name: string } & ClipShape)
  /** A recording that is not playing keeps its place, for as long as no other sound is chosen. */
  | ({ type: "sound"; sound: SoundId; isPlaying: boolean; placing: RemotePlacing } & Cue)
  | ({ type: "play-over" } & ClipShape)
  | { type: "volume"; linear: number }
  | { type: "bypass"; isOn: boolean }
  /** These two last only for as long as the page does. */
  | { type: "solo"; output: number | null }
  | { type: "borrow"; isOn: boolean }
  | { type: "login"; isOn: boolean };

/** Sent many times a second, and never answered. */
export type Movement =
  /** `offset` is from the seat, and null puts the head back there. */
  | { type: "head"; listener: number; offset: Pose | null; ageMs: number; errorMetres?: number | undefined }
  | { type: "sources"; positions: Vector3[] };

export type PageToEngine = (Command & { id: number }) | Movement;

export interface SoundNote {
  name: string;
  channels: number;
  /** The command has placed it, in a way that a page cannot change. */
  isFixed?: boolean;
  /** The length of a recording. */
  seconds?: number | undefined;
}

export interface EngineState {
  rig: Rig;
  files: FileNote[];
  /** Where the rig came from, in a sentence. */
  rigOrigin: string;
  sampleRate: number;
  outputs: number;
  warnings: string[];
  volume: number;
  bypass: boolean;
  sounds: Partial<Record<SoundId, SoundNote>>;
  sound: SoundId;
  isPlaying: boolean;
  /** It has stopped because it came to its end. */
  hasEnded?: boolean;
  placing: RemotePlacing;
  /** What is becoming of the sound, in a sentence. */
  status: string;
  /** Absent unless it plays all the computer's sound. */
  startsAtLogin?: boolean | undefined;
}

export type EngineToPage =
  | { type: "hello"; version: number }
  | { type: "state"; state: EngineState }
  /** `seconds` is the place in the chosen sound, if the engine has that open. */
  | { type: "meters"; levels: number[]; poses: Pose[]; seconds?: number | undefined }
  /** Another page has moved them. */
  | { type: "sources"; positions: Vector3[] }
  /** It follows the state that the command led to. */
  | { type: "answer"; id: number; fault?: string | undefined }
  | { type: "dismissed"; fault: string };

/** `bytes` in pieces that each fit in a message. */
export function* inMessages<Bytes extends Uint8Array>(bytes: Bytes): Generator<Bytes> {
  const { messageBytes } = ENGINE_LIMITS;
  for (let at = 0; at < bytes.length; at += messageBytes)
    yield bytes.subarray(at, at + messageBytes) as Bytes;
}

/** The rig, with each file that it names renamed. */
export function withFileNames(rig: Rig, rename: (name: string) => string): Rig {
  const withHead = <Seat extends Pick<Rig["listeners"][number], "head">>(seat: Seat): Seat =>
    seat.head.model === "sofa" ? { ...seat, head: { ...seat.head, file: rename(seat.head.file) } } : seat;
  const { listeners, audition, measured, headphones } = rig;
  return {
    ...rig,
    listeners: listeners.map(withHead),
    ...(audition && { audition: withHead(audition) }),
    ...(measured && { measured: Array.isArray(measured) ? measured.map(rename) : rename(measured) }),
    ...(headphones?.measured && { headphones: { ...headphones, measured: rename(headphones.measured) } }),
  };
}

export function fileNamesIn(rig: Rig): string[] {
  const names = new Set<string>();
  withFileNames(rig, (name) => {
    names.add(name);
    return name;
  });
  return [...names];
}
