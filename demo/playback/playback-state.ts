import { signal } from "@preact/signals";
import type { Ear } from "./ear-check.ts";

export const playState = signal<"stopped" | "starting" | "playing">("stopped");

/** What differs between the page's own engine and that of `earfield play`. Either one fills `engine`. */
export interface Playback {
  /** Resolves when the page's settings are the ones to show. */
  ready: Promise<void>;
  play(): Promise<void>;
  /** A file keeps its place. */
  stop(): void;
  /** These two are for a file, whether or not it is playing. */
  positionSeconds(): number;
  seek(seconds: number): void;
  /** Makes the engine ready to be heard. */
  prepare(): Promise<unknown>;
  playEarCheck(ear: Ear): Promise<void>;
  /** Silences the programme, for a test that the page plays by itself until `end`. */
  borrowDevice(end: AbortSignal): Promise<void>;
  /** A running context on the chosen output, for such a test. It stays awake until `end`. */
  openContext(end: AbortSignal): Promise<AudioContext>;
}
