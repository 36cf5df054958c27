import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { cup } from "../../rig/rig.ts";
import { Checkbox } from "../../ui/Checkbox.tsx";
import { Choice } from "../../ui/Choice.tsx";
import { Select } from "../../ui/Select.tsx";
import { sourceKind } from "../chosen-source.ts";
import { chosenSource, isCircling, moveSource, placedSources, setCircling } from "./placed-source.ts";
import type { Bed } from "./placement.ts";
import {
  canPlace,
  chosenWay,
  fileLayout,
  layoutAnswer,
  playedFile,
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

function nameOf(layout: Bed["layout"]): string {
  if (typeof layout === "string")
    return layout.replace("ambix", "AmbiX of order ").replace("fuma", "Furse-Malham of order ");
  if (layout[0] === "W") return `Furse-Malham ${layout.join("")}`;
  return /^(ACN|N3D)0$/.test(layout[0]) ? "ambisonics" : layout.join(", ");
}

export function SourceControls(): JSX.Element {
  const layout = fileLayout.value;
  return (
    <>
      {layout && <p class="hint">This file plays as {nameOf(layout)}, from virtual speakers.</p>}
      {!layout && sourceKind.value !== "built-in" && <WayFields />}
      {!layout && <PlaceFields />}
    </>
  );
}

/** Says what is in doubt about a file's channels, and asks where it may be ambisonic. */
export function LayoutQuestion(): JSX.Element | null {
  const file = playedFile.value;
  if (!file) return null;
  const { channels, layout, perhaps, doubt } = file;
  const isOffered = String(perhaps).startsWith("ambix");
  const answer = layoutAnswer.value ?? (layout ? "own" : "");
  const answers = [
    { value: String(perhaps), title: "AmbiX" },
    { value: String(perhaps).replace("ambix", "fuma"), title: "Furse-Malham" },
    { value: "own", title: layout ? "As it is labelled" : "Neither: play it as stereo" },
  ];
  const isUnplaced = channels > 2 && (!canPlace.value || !(isOffered || fileLayout.value));
  return (
    <>
      {doubt && !(isOffered && layout) && (
        <p class="hint" role="status">
          {doubt}
        </p>
      )}
      {isUnplaced && (
        <p class="hint" role="status">
          This file's {channels} channels cannot be placed, so it plays as stereo, and some may not be heard.
        </p>
      )}
      {isOffered && (
        <Choice
          label={`This file has ${channels} channels. Is it ambisonic?`}
          options={answers}
          value={String(answer)}
          onChange={(next) => {
            layoutAnswer.value = next as Bed["layout"] | "own";
          }}
        />
      )}
    </>
  );
}
