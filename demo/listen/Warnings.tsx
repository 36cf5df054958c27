import { cupWarnings } from "earfield/analysis";
import type { JSX } from "preact";
import { analysis } from "../analysis/analysis.ts";
import { engine } from "../playback/engine.ts";
import { cup, rig } from "../rig/rig.ts";
import { inUsersUnit } from "../ui/units/units.ts";

/** What the package thinks is doubtful about a set-up that it can still play. */
export function Warnings(): JSX.Element {
  const warnings = new Set([
    // A cup is not analysed here, and has no engine until it plays.
    ...(cup.value ? cupWarnings(rig.value) : []),
    ...(analysis.value?.warnings ?? []),
    ...(engine.value?.warnings ?? []),
  ]);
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
