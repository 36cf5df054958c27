import type { JSX } from "preact";
import { serverRoute } from "../playback/engine.ts";
import { useSampled } from "../ui/use-sampled.ts";
import type { ServerRoute } from "./output.ts";

const REFRESH_MS = 250;

function describe({ name, link }: ServerRoute): string {
  const state = link.state === "playing" ? `Through the server's player (${name}).` : link.message;
  const delayMs = Math.round(1000 * link.delaySeconds);
  return `${state} Added delay: ${delayMs} ms. Underruns: ${link.underruns}.`;
}

/** Shown for as long as the sound leaves by the server's player. */
export function PlayerStatus(): JSX.Element | null {
  const route = serverRoute.value;
  const status = useSampled(() => route && describe(route), REFRESH_MS, route !== undefined);
  if (!route) return null;
  return (
    // The figures change too often to be read aloud.
    <div class="hint" role="status" aria-live="off" aria-label="The server's player">
      <p>{status}</p>
      {route.refusal && (
        <details>
          <summary>The browser cannot play this rig itself</summary>
          {route.refusal}
        </details>
      )}
    </div>
  );
}
