import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { cup } from "../../rig/rig.ts";
import { Checkbox } from "../../ui/Checkbox.tsx";
import { Choice } from "../../ui/Choice.tsx";
import { Select } from "../../ui/Select.tsx";
import { sourceKind } from "../chosen-source.ts";
import { chosenSource, isCircling, moveSource, placedSources, setCircling } from "./placed-source.ts";
import {
  ambixAnswer,
  chosenWay,
  fileChannels,
  fileLayout,
  mayBeAmbix,
  type Way,
  widthDegrees,
} from "./play-as.ts";

const WAYS = [
  { value: "binaural", title: "Binaural" },
  { value: "wide", title: "Wider" },
  { value: "stereo", title: "Two speakers" },
  { value: "source", title: "One source" },
] as const;

/** A RISE cup takes no binaural sound: the wearer's own ears make the cues. */
const CUP_WAYS = [{ value: "binaural", title: "As it is" }, ...WAYS.slice(1)] as const;

const HINTS: Partial<Record<Way, string>> = {
  wide: "For ordinary music. It spreads out, and voices in the centre keep their tone.",
  stereo: "For ordinary music. It plays from two virtual speakers in front of you.",
};

const WIDTHS = [20, 40, 60, 90, 120, 180].map((degrees) => ({
  value: `${degrees}`,
  title: `${degrees}° apart`,
}));

function WayFields(): JSX.Element {
  const way = chosenWay.value;
  return (
    <>
      <Choice
        label="Play the sound as"
        isLabelHidden
        options={cup.value ? CUP_WAYS : WAYS}
        value={way}
        onChange={(next) => {
          chosenWay.value = next;
        }}
      />
      {HINTS[way] && <p class="hint">{HINTS[way]}</p>}
      {way === "stereo" && (
        <Select
          label="Width"
          options={WIDTHS}
          value={`${widthDegrees.value}`}
          onChange={(degrees) => {
            widthDegrees.value = Number(degrees);
          }}
        />
      )}
    </>
  );
}

function PlaceFields(): JSX.Element {
  const name = useComputed(() => chosenSource.value.name).value;
  const elevation = useComputed(() => chosenSource.value.bearing.value.elevation).value;
  return (
    <div class="row">
      <label class="slider">
        <span class="label">{placedSources.value.length > 1 ? `${name}'s height` : "Height"}</span>
        <input
          type="range"
          min={-90}
          max={90}
          step={5}
          aria-valuetext={`${elevation}°`}
          value={elevation}
          onInput={(event) =>
            moveSource(chosenSource.value, { elevation: event.currentTarget.valueAsNumber })
          }
        />
      </label>
      <Checkbox label="Circle" isChecked={isCircling.value} onChange={setCircling} />
    </div>
  );
}

export function SourceControls(): JSX.Element {
  const layout = fileLayout.value;
  return (
    <>
      {layout && (
        <p class="hint">
          This file plays as {layout.replace("ambix", "AmbiX of order ")}, from virtual speakers.
        </p>
      )}
      {!layout && sourceKind.value !== "built-in" && <WayFields />}
      {!layout && <PlaceFields />}
    </>
  );
}

const ANSWERS = [
  { value: "ambix", title: "Yes, play it around me" },
  { value: "other", title: "No, play it as stereo" },
] as const;

export function AmbixQuestion(): JSX.Element | null {
  if (!mayBeAmbix.value) return null;
  return (
    <Choice
      label={`This file has ${fileChannels.value} channels. Is it AmbiX?`}
      options={ANSWERS}
      value={ambixAnswer.value ?? ""}
      onChange={(answer) => {
        ambixAnswer.value = answer;
      }}
    />
  );
}
