import type { LiveEngine } from "../../node/live/live-engine.ts";

/** What the parts of `play` share. The engine knows the present rig, input and placing. */
export interface PlaySession {
  engine: LiveEngine;
  /** While any of these gives true, the end of FILE does not end the command. */
  holds: (() => boolean)[];
  /** Run in reverse order when the command ends, after the sound has faded out. */
  cleanUps: (() => void | Promise<void>)[];
}
