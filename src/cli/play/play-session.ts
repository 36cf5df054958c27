import type { LiveEngine } from "../../node/live/live-engine.ts";
import type { LiveHeads } from "../stream/stream-trackers.ts";

/** What the app may see and do of `--system`. */
export interface SystemHandle {
  /** One sentence on what is happening now. */
  readonly status: string;
  readonly startsAtLogin: boolean;
  /** The command that starts is this one, as it was typed. Resolves to a sentence for the user. */
  setStartAtLogin(on: boolean): Promise<string>;
  /** Closes the output and lets programs play straight to the device, or undoes that. */
  lendDevice(isLent: boolean): Promise<void>;
}

/** What the parts of `play` share. The engine knows the present rig, input and placing. */
export interface PlaySession {
  engine: LiveEngine;
  /** The heads that UDP trackers move. */
  heads: LiveHeads;
  system?: SystemHandle;
  /** Puts the app's volume back to 1, now and for `--resume`. */
  resetVolume?(): Promise<void>;
  /** While any of these gives true, the end of FILE does not end the command. */
  holds: (() => boolean)[];
  /** Run in reverse order when the command ends, after the sound has faded out. */
  cleanUps: (() => void | Promise<void>)[];
}
