import type { JSX } from "preact";
import { cup } from "../rig/rig.ts";
import { checkEar, checkedEar } from "./playback.ts";

const EARS = [
  { ear: "left", title: "Left ear" },
  { ear: "right", title: "Right ear" },
] as const;

export function EarCheck(): JSX.Element {
  return (
    <div class="ear-check">
      <p class="hint">{cup.value ? "Hear it beside your" : "Hear it at your"}</p>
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
