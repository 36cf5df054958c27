import type { JSX } from "preact";
import { analysis } from "../analysis/analysis.ts";
import { engine } from "../playback/engine.ts";
import { inUsersUnit } from "../ui/units/units.ts";

/** What the package thinks is doubtful about a set-up that it can still play. */
export function Warnings(): JSX.Element {
  const warnings = new Set([...(analysis.value?.warnings ?? []), ...(engine.value?.warnings ?? [])]);
  return (
    <>
      {[...warnings].map((warning) => (
        <p key={warning} class="warning" role="note">
          {inUsersUnit(warning)}
        </p>
      ))}
    </>
  );
}
