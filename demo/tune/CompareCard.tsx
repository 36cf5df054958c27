import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { bind } from "../ui/bind.ts";
import { Card } from "../ui/Card.tsx";
import { Choice } from "../ui/Choice.tsx";
import { formatLength } from "../ui/units/length.ts";
import { lengthUnit } from "../ui/units/units.ts";
import {
  cancel,
  comparedEar,
  goBack,
  isSameTuning,
  isSounding,
  save,
  saved,
  search,
  toggleSound,
  turn,
} from "./progress.ts";
import { RANGES, type Tuning } from "./search.ts";

const EARS = [
  { value: "left", title: "Left" },
  { value: "right", title: "Right" },
] as const;
/** A result this far out more likely comes from a wrong rig than from an unusual listener. */
const DOUBTFUL_CENTRING_METRES = 0.7 * RANGES.centring[1];

function describe({ headSize, centring, strength }: Tuning): string[] {
  const unit = lengthUnit.value;
  const offset = `${formatLength(Math.abs(centring), unit)} ${unit} to the ${centring > 0 ? "left" : "right"}`;
  return [
    `Size ${Math.round(100 * headSize)}%`,
    centring ? offset : "Centred",
    `Strength ${Math.round(100 * strength)}%`,
  ];
}

export function CompareCard({ draft }: { draft: Tuning }): JSX.Element {
  const prompt = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    // Someone who is typing values keeps their place.
    if (search.peek()) prompt.current?.focus();
  }, []);
  return (
    <Card title="Before and after">
      <p tabIndex={-1} ref={prompt}>
        {isSameTuning(draft, saved.value)
          ? "This is the tuning that you already have."
          : `Save the new tuning if it is quieter at your ${comparedEar.value} ear. Try the other ear too.`}
      </p>
      <div class="tune-pair">
        {[saved.value, draft].map((tuning, candidate) => (
          <div key={candidate} data-playing={turn.value === candidate}>
            <strong>{candidate === 0 ? "Before" : "After"}</strong>
            {describe(tuning).map((line) => (
              <span key={line}>{line}</span>
            ))}
          </div>
        ))}
      </div>
      {Math.abs(draft.centring) > DOUBTFUL_CENTRING_METRES && (
        <p class="hint">That is far off centre. Check the speakers' places in the Listen view.</p>
      )}
      <Choice label="Ear that should be quiet" options={EARS} {...bind(comparedEar)} />
      <div class="row">
        <button type="button" class="main-action" onClick={save}>
          Save
        </button>
        <button type="button" onClick={toggleSound}>
          {isSounding.value ? "Pause" : "Play both"}
        </button>
        {search.value && (
          <button type="button" onClick={goBack}>
            Back
          </button>
        )}
        <button type="button" onClick={cancel}>
          Cancel
        </button>
      </div>
    </Card>
  );
}
