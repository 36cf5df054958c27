import { type Signal, signal } from "@preact/signals";
import { ENGINE_MARK } from "../../src/engine/remote-protocol.ts";

/** Whether this page is the remote control of `earfield play`, and has no engine of its own. */
export const isRemote = globalThis.document?.querySelector(`meta[name="${ENGINE_MARK}"]`) != null;

/** A remote control shows the engine's setting, and leaves the browser's own in storage as it is. */
export const unlessRemote = <T>(stored: Signal<T>): Signal<T> => (isRemote ? signal(stored.peek()) : stored);

/** Why a thing cannot be done here, if it cannot. */
export const obstacles: { networkTracker?: string; secondSound?: string } = isRemote
  ? {
      networkTracker:
        "OpenTrack and OSC reach the engine directly, at the UDP port that “earfield play” printed. There is nothing to start here.",
      secondSound:
        "This page cannot send a second sound. Give “earfield play” a file with two channels for each listener.",
    }
  : {};
