import type { JSX } from "preact";
import { DeviceSelect } from "../devices/DeviceSelect.tsx";
import { OutputSelect } from "../devices/OutputSelect.tsx";
import { rig } from "../rig/rig.ts";
import { bind } from "../ui/bind.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { Choice } from "../ui/Choice.tsx";
import { activity } from "./activity.ts";
import { Action, formatDb, LevelSlider, Meters, StepButton } from "./controls.tsx";
import {
  areSwapped,
  checkLevel,
  levelCheck,
  levelDb,
  measure,
  microphoneId,
  openMicrophones,
  result,
  SWEEP_SECONDS,
  sweepLength,
} from "./flow.ts";
import type { LevelCheck } from "./recording/level-check.ts";

const LENGTHS = [
  { value: "quick", title: "Quick" },
  { value: "normal", title: "Normal" },
  { value: "long", title: "Long" },
] as const;

function LastResultButton(): JSX.Element | null {
  return result.value ? <StepButton to="result">See the last result</StepButton> : null;
}

export function MicrophonesStep(): JSX.Element {
  return (
    <>
      <p>
        With a small microphone in each ear, earfield can make filters for your own head, speakers and room.
        Put the microphones in, and sit where you listen. Nothing that is recorded leaves this computer.
      </p>
      <p class="hint">
        Set-up: {rig.value.name ?? `${rig.value.speakers.length} speakers`}. If that is not yours, change it
        under Listen first, because a measurement fits only one layout.
      </p>
      <DeviceSelect label="Microphones" kind="audioinput" deviceId={microphoneId} />
      <OutputSelect />
      <Action title="Open the microphones" onStart={openMicrophones}>
        <LastResultButton />
      </Action>
    </>
  );
}

function adviceFor({
  verdict,
  peakDb,
  aboveNoiseDb,
  unheardSpeakers,
  deafMicrophones,
}: LevelCheck): [string, string] {
  if (verdict === "good") {
    return [
      "The level is good.",
      `It is ${formatDb(aboveNoiseDb)} above the room's noise, and peaks at ${formatDb(peakDb)}.`,
    ];
  }
  if (verdict === "clipping") {
    return [
      "Too loud: the sweeps would clip.",
      "Turn down the level or the microphones' gain, and check again.",
    ];
  }
  if (verdict === "swapped") {
    return [
      "Left and right are swapped.",
      "If each burst came from the speaker that you expected, change “Swap the microphones”. If not, correct the wiring under Outputs.",
    ];
  }
  if (deafMicrophones.length > 0) {
    const side = deafMicrophones[0] === 0 ? "left" : "right";
    return [
      `Too quiet at the ${side} microphone.`,
      "Check its plug, its power and its gain, and check again.",
    ];
  }
  if (unheardSpeakers.length > 0) {
    const numbers = unheardSpeakers.map((speaker) => speaker + 1).join(", ");
    return [`Too quiet from speaker ${numbers}.`, "Raise the level, or test the wiring under Outputs."];
  }
  return ["Too quiet.", "Raise the level a little, or make the room quieter, and check again."];
}

export function LevelStep(): JSX.Element {
  const check = levelCheck.value;
  const isGood = check?.verdict === "good";
  const advice = check && adviceFor(check);
  return (
    <>
      <p>
        Each speaker plays a short burst of noise, in the rig's order. Aim for the loudness of a raised voice.
      </p>
      <Meters />
      <fieldset class="measure-fields" disabled={activity.value !== undefined}>
        <LevelSlider levelDb={levelDb.value} onChange={bind(levelDb).onChange} />
        <Checkbox
          label="Swap the microphones"
          isChecked={areSwapped.value}
          onChange={(isChecked) => {
            areSwapped.value = isChecked;
          }}
        />
      </fieldset>
      <div role="status" class={advice ? undefined : "visually-hidden"}>
        {advice && (
          <p class="measure-verdict" data-good={isGood}>
            <strong>{advice[0]}</strong> {advice[1]}
          </p>
        )}
      </div>
      <Action title="Check the level" isMain={!isGood} onStart={checkLevel}>
        {check && (
          <StepButton to="sweeps" isMain={isGood}>
            {isGood ? "Continue" : "Continue anyway"}
          </StepButton>
        )}
        <StepButton to="microphones">Back</StepButton>
      </Action>
    </>
  );
}

export function SweepsStep(): JSX.Element {
  return (
    <>
      <p>
        Each speaker plays a rising tone. It sounds louder than the noise did, but its peak level is no
        higher. Face forward, and keep still and quiet until the end.
      </p>
      <Meters />
      <fieldset class="measure-fields" disabled={activity.value !== undefined}>
        <Choice label="Sweeps" options={LENGTHS} {...bind(sweepLength)} />
        <p class="hint">
          Each sweep lasts {SWEEP_SECONDS[sweepLength.value]}&nbsp;s. Longer sweeps work better in a noisy
          room.
        </p>
      </fieldset>
      <Action title="Play the sweeps" onStart={measure}>
        <StepButton to="level">Back</StepButton>
        <LastResultButton />
      </Action>
    </>
  );
}
