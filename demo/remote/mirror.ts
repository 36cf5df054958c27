import { computed, effect, untracked } from "@preact/signals";
import type { EngineState } from "../../src/engine/remote-protocol.ts";
import { attempt } from "../problems/problems.ts";
import { engineState } from "./engine-link.ts";

interface Mirrored {
  topic: string;
  /** Heads any failure. */
  what: string;
  /** Anything that changes, as JSON, when the page's setting does. */
  here(): unknown;
  /** The same for the engine's. */
  there(state: EngineState): unknown;
  /** Gives the page's setting to the engine. */
  send(): Promise<unknown>;
  /** Fetches whatever the engine's setting needs, and gives the function that makes it the page's. */
  fetch(state: EngineState): (() => void) | Promise<() => void>;
}

/**
 * Keeps a setting the same in the page and in the engine. The engine's wins at first, after a refusal and after a
 * break. While a change is on its way, echoes are ignored and later changes wait, so only the newest follows.
 * The function that it returns resolves when nothing is on its way.
 */
export function mirror({ topic, what, here, there, send, fetch }: Mirrored): () => Promise<void> {
  const local = computed(() => JSON.stringify(here()));
  const remote = computed(() => engineState.value && JSON.stringify(there(engineState.value)));
  let agreed: { local: string; remote: string | undefined } | undefined;
  let work: Promise<void> | undefined;

  async function push(): Promise<void> {
    const sent = local.peek();
    const hasWorked = await attempt(topic, what, send);
    agreed = hasWorked ? { local: sent, remote: remote.peek() } : undefined;
  }

  async function pull(state: EngineState): Promise<void> {
    const [before, wanted] = [local.peek(), remote.peek()];
    const adopt = await fetch(state);
    // What the user did meanwhile is newer.
    if (agreed && local.peek() !== before) return;
    adopt();
    agreed = { local: local.peek(), remote: wanted };
  }

  async function settle(): Promise<void> {
    // Not inside the effect that noticed the change.
    await undefined;
    for (let state = engineState.peek(); state; state = engineState.peek()) {
      if (agreed && agreed.local !== local.peek()) await push();
      else if (!agreed || agreed.remote !== remote.peek()) await pull(state);
      else break;
    }
    work = undefined;
  }

  effect(() => {
    void local.value;
    if (remote.value === undefined) agreed = undefined;
    work ??= untracked(settle);
  });
  return async () => work;
}
