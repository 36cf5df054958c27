import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { driversOf } from "../../rig/rig.ts";
import type { LiveEngine } from "../live/live-engine.ts";
import type { SystemPlayer } from "../players/player-commands.ts";

/** The way from the computer's programs, through the engine, to the device. */
export interface SystemRoute {
  /** One sentence on what is happening now. */
  readonly status: string;
  /** Rejects if the sound cannot play. Call `stop` either way. */
  start(): Promise<void>;
  /** While the device is lent, programs play straight to it. The app's measuring needs that. */
  lendDevice(isLent: boolean): Promise<void>;
  stop(): Promise<void>;
}

export type RoutedEngine = Pick<
  LiveEngine,
  | "sampleRate"
  | "isStopped"
  | "rig"
  | "status"
  | "setInput"
  | "openOutput"
  | "closeOutput"
  | "setPlain"
  | "on"
>;

export interface RouteOptions {
  engine: RoutedEngine;
  /** Each channel of the virtual output, by PulseAudio's name for it. */
  channelMap: readonly string[];
  player: SystemPlayer;
  /** The real output's name. */
  device?: string;
  /** What the system calls headphones is really the speakers. */
  alwaysCancel?: boolean;
  /** The device has been turned down by the app's volume, which must now go back to 1. */
  resetVolume?(): Promise<void>;
  report(line: string): void;
}

/** Only such a rig sounds wrong on headphones. */
export const isForSpeakers = ({ rig }: LoadedRig): boolean =>
  driversOf(rig).kind === "speakers" && !rig.audition;
