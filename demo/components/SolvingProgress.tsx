import type { JSX } from "preact";
import { cancelSolving, solvedFraction } from "../state/solving.ts";

export function SolvingProgress(): JSX.Element | null {
  if (solvedFraction.value === undefined) return null;
  return (
    <div class="problem solving">
      <label>
        Working out the sound in this cup… {Math.floor(100 * solvedFraction.value)}%
        <progress value={solvedFraction.value} />
      </label>
      <button type="button" onClick={cancelSolving}>
        Cancel
      </button>
    </div>
  );
}
