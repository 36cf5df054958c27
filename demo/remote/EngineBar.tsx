import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { attempt } from "../problems/problems.ts";
import { browsersRig, replaceRig, rig } from "../rig/rig.ts";
import { fingerprint } from "../rig/rig-text.ts";
import { presets } from "../rig/saving/kept-rigs.ts";
import { ask, engineState, linkFault } from "./engine-link.ts";

const setLogin = (isOn: boolean): Promise<boolean> =>
  attempt("login", "The start at login could not be changed.", () => ask({ type: "login", isOn }));

/** Offers the set-up that was made in this browser before, with its own engine. */
function BrowsersRigButton(): JSX.Element | null {
  const own = fingerprint(browsersRig.value);
  if ([rig.value, ...presets.map((preset) => preset.rig)].some((other) => fingerprint(other) === own))
    return null;
  return (
    <button type="button" onClick={() => replaceRig(browsersRig.value)}>
      Use this browser's set-up
    </button>
  );
}

/** Shown only on the remote control of `earfield play`. */
export function EngineBar(): JSX.Element | null {
  const status = useComputed(
    () => engineState.value && `${engineState.value.status} ${engineState.value.rigOrigin}`,
  );
  const startsAtLogin = useComputed(() => engineState.value?.startsAtLogin).value;
  const fault = linkFault.value;
  if (!fault && !status.value) return null;
  return (
    <section class="engine-bar row" aria-label="The engine" data-gone={fault !== undefined}>
      {fault ? (
        <p role="alert">
          <strong>{fault.what}</strong> {fault.cure}
        </p>
      ) : (
        <>
          <p role="status">
            <strong>The engine runs on when you close this tab.</strong> {status}
          </p>
          <BrowsersRigButton />
          {startsAtLogin !== undefined && (
            <button type="button" onClick={() => setLogin(!startsAtLogin)}>
              {startsAtLogin ? "Stop starting at login" : "Start at login"}
            </button>
          )}
        </>
      )}
    </section>
  );
}
