import { effect, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useId, useLayoutEffect } from "preact/hooks";
import { toProblem } from "../problems/problems.ts";
import { formatLength, parseLength } from "../ui/units/length.ts";
import { UnitChoice } from "../ui/units/UnitChoice.tsx";
import { inUsersUnit, lengthUnit } from "../ui/units/units.ts";
import { pairSize, setPairSize } from "./rig.ts";

const FIELDS = [
  { key: "spacing", title: "Spacing" },
  { key: "distance", title: "Distance" },
] as const;
type Key = (typeof FIELDS)[number]["key"];

/** The two lengths that describe a pair of speakers. A bad one is explained, and the rig stays as it was. */
export function PairFields(): JSX.Element {
  const noteId = useId();
  /** What has been typed and not yet taken on. An untouched field keeps its exact, unrounded length. */
  const typed = useSignal<Partial<Record<Key, string>>>({});
  const fault = useSignal<{ key: Key; text: string } | undefined>(undefined);
  const size = pairSize.value;
  const unit = lengthUnit.value;

  // A new size or unit makes what was typed out of date. It is dropped at once: `useSignalEffect` waits for a
  // frame, and would wipe what has since been typed into the next field.
  useLayoutEffect(
    () =>
      effect(() => {
        void [pairSize.value, lengthUnit.value];
        typed.value = {};
        fault.value = undefined;
      }),
    [typed, fault],
  );

  const metres = (key: Key): number | undefined => {
    const text = typed.value[key];
    return text === undefined ? size?.[key] : parseLength(text, unit);
  };

  const commit = (edited: Key): void => {
    const [spacing, distance] = [metres("spacing"), metres("distance")];
    if (spacing === undefined || distance === undefined) {
      const { key, title } = FIELDS[spacing === undefined ? 0 : 1];
      fault.value = {
        key,
        text: `${title} must be a number above zero, such as ${formatLength(0.6, unit)}.`,
      };
      return;
    }
    try {
      setPairSize({ spacing, distance });
    } catch (error) {
      fault.value = { key: edited, text: inUsersUnit(toProblem(error, "").cure) };
    }
  };

  return (
    <>
      <div class="pair-fields">
        {FIELDS.map(({ key, title }) => (
          <label key={key} class="field">
            <span class="label">{title}</span>
            <input
              type="text"
              inputMode="decimal"
              autocomplete="off"
              value={typed.value[key] ?? (size ? formatLength(size[key], unit) : "")}
              aria-invalid={fault.value?.key === key}
              aria-describedby={noteId}
              onInput={(event) => {
                typed.value = { ...typed.value, [key]: event.currentTarget.value };
              }}
              onChange={() => commit(key)}
            />
          </label>
        ))}
        <UnitChoice />
      </div>
      {fault.value ? (
        <p key="fault" id={noteId} class="fault" role="alert">
          {fault.value.text}
        </p>
      ) : (
        <p id={noteId} class={size ? "visually-hidden" : "hint"}>
          {size
            ? "Spacing is centre to centre. Distance is from your ears to the line between the speakers."
            : "The two speakers stand unevenly. Type both lengths to make them an even pair again."}
        </p>
      )}
    </>
  );
}
