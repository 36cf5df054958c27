import { effect, type Signal, signal } from "@preact/signals";
import { type Problem, reportProblem } from "../problems/problems.ts";

/** Each topic is stored on its own, as `{ version, value }`, so that damage to one spares the rest. */
const STORAGE_VERSION = 1;
const KEY_PREFIX = "earfield.";
const NOT_REMEMBERED = "This change works now, but will not be remembered.";

type Parse<T> = (stored: unknown) => T;
type Found<T> =
  { state: "usable"; value: T } | { state: "damaged"; text: string } | { state: "absent" | "newer" };

function read<T>(key: string, parse: Parse<T>): Found<T> {
  let text: string | null = null;
  try {
    text = localStorage.getItem(key);
    const { version, value } = JSON.parse(text ?? "");
    if (version === STORAGE_VERSION) return { state: "usable", value: parse(value) };
    if (version > STORAGE_VERSION) return { state: "newer" };
  } catch {
    // Blocked, absent or damaged: `text` tells which.
  }
  return text === null ? { state: "absent" } : { state: "damaged", text };
}

function write<T>(key: string, value: T, parse: Parse<T>): Problem | undefined {
  const found = read(key, parse);
  if (found.state === "newer") {
    const cure = "Your saved settings come from a newer earfield and are left as they are. Use that version.";
    return { what: NOT_REMEMBERED, cure };
  }
  try {
    if (found.state === "damaged") localStorage.setItem(`${key}.unreadable.${Date.now()}`, found.text);
    localStorage.setItem(key, JSON.stringify({ version: STORAGE_VERSION, value }));
    return undefined;
  } catch (error) {
    const isFull = error instanceof Error && error.name === "QuotaExceededError";
    const cure = isFull
      ? "The browser's storage is full. Save your rig as a file, and delete rigs or test runs that you no longer need."
      : "Let this site store data, in the browser's settings, or save your rig as a file.";
    return { what: NOT_REMEMBERED, cure };
  }
}

function store<T>(topic: string, fallback: T, parse: Parse<T>, isShared: boolean): Signal<T> {
  const key = KEY_PREFIX + topic;
  const found = read(key, parse);
  let saved = found.state === "usable" ? found.value : fallback;
  const state = signal(saved);
  effect(() => {
    if (state.value === saved) return;
    saved = state.value;
    const problem = write(key, saved, parse);
    if (problem) reportProblem("storage", problem);
  });
  if (!isShared) return state;

  if (found.state === "damaged" || found.state === "newer") {
    reportProblem("storage", {
      what: `What this browser stored as “${topic}” is damaged, or comes from a newer version.`,
      cure: "The page has started without it, and has not deleted it. If you saved it as a file, open that.",
    });
  }
  const catchUp = (): void => {
    const latest = read(key, parse);
    if (latest.state !== "usable" || JSON.stringify(latest.value) === JSON.stringify(saved)) return;
    saved = latest.value;
    state.value = saved;
  };
  addEventListener("storage", (event) => event.key === key && catchUp());
  // A page that comes back from the history has missed those events.
  addEventListener("pageshow", (event) => event.persisted && catchUp());
  return state;
}

/**
 * A preference that survives a reload. `parse` throws on a value that it cannot use, and `fallback` stands in.
 * Nothing is written until the value changes, and never over what a newer version of the app has stored.
 * What cannot be read is copied aside first. Each tab has its own, and the last change is the one remembered.
 */
export const storedSignal = <T>(topic: string, fallback: T, parse: Parse<T>): Signal<T> =>
  store(topic, fallback, parse, false);

/** The same for the user's work. Every tab follows it, so that none can write an old copy over a newer one. */
export const sharedSignal = <T>(topic: string, fallback: T, parse: Parse<T>): Signal<T> =>
  store(topic, fallback, parse, true);

/** [topic, text] for all that the app has stored, readable or not. */
function everythingStored(): [string, string][] {
  try {
    return Object.entries(localStorage).flatMap(([key, text]): [string, string][] =>
      key.startsWith(KEY_PREFIX) ? [[key.slice(KEY_PREFIX.length), text]] : [],
    );
  } catch {
    return [];
  }
}

export const storedTopics = (): string[] => everythingStored().map(([topic]) => topic);

/** Whether any stored value holds exactly this string. */
export const isInStorage = (text: string): boolean =>
  everythingStored().some(([, stored]) => stored.includes(JSON.stringify(text)));
