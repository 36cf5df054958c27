import "./EarCheck.css";
import type { JSX } from "preact";
import { checkEar, checkedEar } from "../state/playback.ts";
import { headphones, isBinaural } from "../state/rig.ts";

const EARS = [
  { ear: "left", title: "Left ear" },
  { ear: "right", title: "Right ear" },
] as const;

export function EarCheck(): JSX.Element {
  return (
    <div class="ear-check row">
      <p class="hint">
        {headphones.value
          ? "Check the cups: each sound should come from the speaker on that side."
          : isBinaural.value
            ? "Check your headphones: each sound should be at that ear."
            : "Check your seat: each sound should be at one ear, not at the speaker."}
      </p>
      {EARS.map(({ ear, title }) => (
        <button
          key={ear}
          type="button"
          data-ear={ear}
          aria-pressed={checkedEar.value === ear}
          onClick={() => checkEar(ear)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}
