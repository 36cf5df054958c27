import type { WebMidi } from "webmidi";

export type Midi = typeof WebMidi;

// webmidi has one instance for the whole page. Trackers share it, and leave it on if the page turned it on.
let users = 0;
let enabledHere: Midi | undefined;
let queue: Promise<unknown> = Promise.resolve();

function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = queue.then(work);
  queue = result.catch(() => undefined);
  return result;
}

export function hasWebMidi(): boolean {
  return typeof window !== "undefined" && typeof globalThis.navigator?.requestMIDIAccess === "function";
}

/** Whether asking again would succeed without another prompt. */
export async function isMidiAllowed(sysex: boolean): Promise<boolean> {
  try {
    const descriptor = { name: "midi" as PermissionName, sysex };
    return (await navigator.permissions.query(descriptor)).state === "granted";
  } catch {
    return false;
  }
}

/** System Exclusive may be refused while the rest is allowed: see `sysexEnabled`. Pair with `releaseMidi`. */
export function acquireMidi(sysex: boolean): Promise<Midi> {
  return inTurn(async () => {
    const { WebMidi: midi } = await import("webmidi");
    if (enabledHere && sysex && !midi.sysexEnabled) await midi.disable();
    let refusal: unknown;
    for (const withSysex of sysex ? [true, false] : [false]) {
      if (midi.enabled) break;
      // It also rejects when another program holds one port, although the other ports work.
      await midi.enable({ sysex: withSysex }).catch((error: unknown) => {
        refusal = error;
      });
      if (midi.enabled) enabledHere = midi;
    }
    if (!midi.enabled) throw refusal;
    users++;
    return midi;
  });
}

/** The last to leave closes the ports, which on Windows only one program can hold. */
export function releaseMidi(): void {
  void inTurn(async () => {
    if (--users > 0) return;
    const midi = enabledHere;
    enabledHere = undefined;
    await midi?.disable();
  });
}
