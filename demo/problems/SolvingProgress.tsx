import type { JSX } from "preact";
import { cancelSolving, isSolving, solvedFraction } from "./solving.ts";

export function SolvingProgress(): JSX.Element | null {
  if (!isSolving.value) return null;
  const fraction = solvedFraction.value;
  return (
    <div class="problem solving">
      <label>
        {fraction === undefined
          ? "Working out the filters for this rig…"
          : `Working out the sound in this cup… ${Math.floor(100 * fraction)}%`}
        <progress key={fraction === undefined} value={fraction} />
      </label>
      <button type="button" onClick={cancelSolving}>
        Cancel
      </button>
    </div>
  );
}
