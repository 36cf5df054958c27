import type { LiveEngine } from "../../node/live/live-engine.ts";
import type { LiveHeads } from "../stream/stream-trackers.ts";

/** What the parts of `play` share. The engine knows the present rig, input and placing. */
export interface PlaySession {
  engine: LiveEngine;
  /** The heads that UDP trackers move. */
  heads: LiveHeads;
  /** While any of these gives true, the end of FILE does not end the command. */
  holds: (() => boolean)[];
  /** Run in reverse order when the command ends, after the sound has faded out. */
  cleanUps: (() => void | Promise<void>)[];
}
