import "./SourceControls.css";
import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { isCircling, moveSource, playAs, sourceBearing } from "../state/placed-source.ts";
import { Checkbox } from "./Checkbox.tsx";
import { Choice } from "./Choice.tsx";

const WAYS = [
  { value: "stereo", title: "Two speakers" },
  { value: "source", title: "One source" },
] as const;

export function SourceControls(): JSX.Element {
  const elevation = useComputed(() => sourceBearing.value.elevation).value;
  return (
    <div class="source-controls row">
      <Choice
        label="Play the sound as"
        isLabelHidden
        options={WAYS}
        value={playAs.value}
        onChange={(way) => {
          playAs.value = way;
        }}
      />
      <label class="source-height">
        <span class="label">Height</span>
        <input
          type="range"
          min={-90}
          max={90}
          step={5}
          aria-valuetext={`${elevation}°`}
          value={elevation}
          onInput={(event) => moveSource({ elevation: event.currentTarget.valueAsNumber })}
        />
      </label>
      <Checkbox
        label="Circle"
        isChecked={isCircling.value && playAs.value === "source"}
        onChange={(isOn) => {
          isCircling.value = isOn;
          playAs.value = "source";
        }}
      />
    </div>
  );
}
