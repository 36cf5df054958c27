import { effect, type Signal, signal } from "@preact/signals";
import { reportProblem } from "./problems.ts";

/** Each topic is stored on its own, as `{ version, value }`, so that damage to one spares the rest. */
const STORAGE_VERSION = 1;

/**
 * A signal that survives a reload. `parse` throws on a value that it cannot use, and `fallback` stands in.
 * Nothing is written until the value changes, and never over what a newer version of the app has stored.
 */
export function storedSignal<T>(topic: string, fallback: T, parse: (stored: unknown) => T): Signal<T> {
  const key = `earfield.${topic}`;
  let saved = fallback;
  try {
    const { version, value } = read(key);
    if (version === STORAGE_VERSION) saved = parse(value);
  } catch {
    // Unusable, so the fallback stands.
  }

  const state = signal(saved);
  effect(() => {
    if (state.value === saved) return;
    saved = state.value;
    write(key, saved);
  });
  return state;
}

function read(key: string): { version?: unknown; value?: unknown } {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "{}") ?? {};
  } catch {
    return {};
  }
}

function write(key: string, value: unknown): void {
  const what = "This change works now, but will not be remembered.";
  const { version } = read(key);
  if (typeof version === "number" && version > STORAGE_VERSION) {
    const cure = "Your saved settings come from a newer earfield and are left as they are. Use that version.";
    reportProblem("storage", { what, cure });
    return;
  }
  try {
    localStorage.setItem(key, JSON.stringify({ version: STORAGE_VERSION, value }));
  } catch {
    reportProblem("storage", { what, cure: "Let this site store data, in the browser's settings." });
  }
}
