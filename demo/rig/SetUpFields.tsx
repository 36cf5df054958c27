import type { JSX } from "preact";
import { MeasurementNote } from "../measure/MeasurementNote.tsx";
import { attempt } from "../problems/problems.ts";
import { Select } from "../ui/Select.tsx";
import { UnitChoice } from "../ui/units/UnitChoice.tsx";
import { lengthText } from "../ui/units/units.ts";
import { hasSpeakers } from "./kinds.ts";
import { PairFields } from "./PairFields.tsx";
import { choosePreset, cup, presetId, presetOfLayout, rig } from "./rig.ts";
import { isPresetTitle, presets } from "./saving/kept-rigs.ts";

/** The commonest come first. A preset that is not named here still appears, at the end of its group. */
const FIRST = ["laptop", "desktop", "stereo"];
const GROUPS = ["Two speakers", "More speakers", "Headphones"];

const groupOf = (speakers: number): string => GROUPS[speakers === 0 ? 2 : speakers === 2 ? 0 : 1];
const rankOf = (id: string): number => (FIRST.includes(id) ? FIRST.indexOf(id) : FIRST.length);

const PRESET_OPTIONS = presets
  .map(({ id, rig }) => ({ value: id, title: rig.name ?? id, group: groupOf(rig.speakers.length) }))
  .sort((a, b) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group) || rankOf(a.value) - rankOf(b.value));

/** What the sound plays on, and where that stands. */
export function SetUpFields({ choose = choosePreset }: { choose?: (id: string) => void }): JSX.Element {
  const { name, speakers, listeners, measured, design } = rig.value;
  const isTuned = measured === undefined && listeners.some(({ tuning }) => tuning);
  const ownTitle = isPresetTitle(name) ? `${name}, as you had it` : (name ?? "My own set-up");
  const own = presetId.value === undefined ? [{ value: "", title: ownTitle }] : [];
  const preset = presetOfLayout.value?.rig;
  const lacksTolerance = preset?.design.toleranceMetres && !design.toleranceMetres && measured === undefined;
  return (
    <>
      <Select
        label="Set-up"
        isLabelHidden
        options={[...own, ...PRESET_OPTIONS]}
        value={presetId.value ?? ""}
        onChange={(id) => attempt("rig", "That set-up could not be used.", () => choose(id))}
      />
      {speakers.length === 2 ? (
        <PairFields />
      ) : (
        <div class="unit-row">
          <p class="hint">
            {hasSpeakers(rig.value) ? "Drag the plan to match your room." : "Lengths are shown in"}
          </p>
          <UnitChoice isLabelHidden />
        </div>
      )}
      {lacksTolerance ? (
        <p class="hint">
          These filters need you to sit exactly in place. Choose “{preset.name}” above for filters that allow
          for a small error.
        </p>
      ) : null}
      {cup.value && (
        <p class="hint">
          This prototype has {cup.value.drivers.length} drivers in each cup, and a cup is{" "}
          {lengthText(2 * cup.value.cupRadius)} across. Each driver needs an output channel of its own, so
          ordinary headphones will not do. You can <a href="#cup">lay out and build a cup</a>.
        </p>
      )}
      {hasSpeakers(rig.value) && isTuned && (
        <p class="hint">
          These filters are <a href="#tune">tuned</a> to one person.
        </p>
      )}
      {hasSpeakers(rig.value) && <MeasurementNote />}
    </>
  );
}
