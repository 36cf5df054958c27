import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { OutputSelect } from "../../devices/OutputSelect.tsx";
import { stopActivity } from "../../measure/activity.ts";
import { Action, LevelSlider } from "../../measure/controls.tsx";
import { drivers, rewire } from "../../rig/drivers.ts";
import { choosePreset, rig } from "../../rig/rig.ts";
import { SetUpFields } from "../../rig/SetUpFields.tsx";
import { FollowButton, FollowStatus } from "../../tracking/Follow.tsx";
import { headTracking } from "../../tracking/tracking.ts";
import { fromSide } from "../recording/cues.ts";
import { demonstrate, playLevel } from "../sounds.ts";
import { progress, setback, update } from "../state.ts";
import { LengthsPicture } from "./LengthsPicture.tsx";
import { Next, SetbackNote } from "./parts.tsx";

const NOTES = {
  swapped:
    "Left and right were swapped, and earfield has now swapped them back. Play the chime again to be sure.",
  miswired: "The speakers are not wired as this set-up expects. Put that right under Outputs, and come back.",
  both: "The sound is being mixed to mono, or spread by an effect. Turn off mono audio and any spatial sound in the system's settings, and play the chime again.",
  neither: "Turn the volume up a little, or choose another output, and play the chime again.",
};

const isPair = (): boolean => rig.value.speakers.length === 2;

export function SpeakersStep(): JSX.Element {
  const hasPlayed = useSignal(false);
  const note = useSignal<keyof typeof NOTES | undefined>(undefined);
  const play = (): void => {
    note.value = undefined;
    hasPlayed.value = true;
    void demonstrate(fromSide("left"));
  };
  const answer = (heard: keyof typeof NOTES): void => {
    stopActivity();
    if (heard === "swapped") rewire(0, { channel: drivers.value[1].channel });
    note.value = heard;
  };
  return (
    <>
      <p>
        In about a minute, earfield learns how your speakers reach your own ears, in your own room. All you
        need is a headset's microphone or a phone. First, a quiet chime plays from one side.
      </p>
      <SetbackNote />
      <Action title="Play the chime" isMain={!hasPlayed.value} onStart={play} />
      {hasPlayed.value && (
        <fieldset class="field">
          <legend class="label">Which speaker played it?</legend>
          <div class="row">
            <Next to="level" isMain={false}>
              The left one
            </Next>
            <button
              type="button"
              disabled={note.value === "swapped"}
              onClick={() => answer(isPair() ? "swapped" : "miswired")}
            >
              The right one
            </button>
            <button type="button" onClick={() => answer("both")}>
              Both
            </button>
            <button type="button" onClick={() => answer("neither")}>
              Neither
            </button>
          </div>
        </fieldset>
      )}
      <p
        role="status"
        class={note.value ? "measure-verdict" : "visually-hidden"}
        data-good={note.value === "swapped"}
      >
        {note.value && NOTES[note.value]}
      </p>
      {note.value === "swapped" && (
        <div class="row">
          <Next to="level" />
        </div>
      )}
      {(note.value === "neither" || setback.value) && <OutputSelect />}
    </>
  );
}

export function LevelStep(): JSX.Element {
  return (
    <>
      <p>
        Each speaker plays a short hiss. It starts quiet. Raise it until it is about as loud as someone
        talking to you across the desk, and then leave your volume control alone.
      </p>
      <LevelSlider levelDb={progress.value.levelDb} onChange={(levelDb) => update({ levelDb })} />
      <SetbackNote />
      <Action title="Play the hiss" isMain={false} onStart={playLevel}>
        <Next to="place" />
      </Action>
    </>
  );
}

/** They are still the speakers whose sides have just been put right. */
function chooseKeepingSides(id: string): void {
  const channels = isPair() ? drivers.value.map(({ channel }) => channel) : [];
  choosePreset(id);
  if (isPair() && channels[0] > channels[1]) rewire(0, { channel: drivers.value[1].channel });
}

export function PlaceStep(): JSX.Element {
  return (
    <>
      <p>
        Choose what is most like yours, and correct the lengths. An error of a few centimetres does no harm.
      </p>
      <div class="setup-pair">
        <div class="stack">
          <SetUpFields choose={chooseKeepingSides} />
        </div>
        {isPair() && <LengthsPicture />}
      </div>
      <div class="row">
        <Next to="camera" />
      </div>
    </>
  );
}

export function CameraStep(): JSX.Element {
  const isFollowing = headTracking(0).isFollowing.value;
  return (
    <>
      <p>
        This is optional. Without a camera, the result holds while your head is within about 2&nbsp;cm of
        where you measure. With a camera, the sound follows you, and earfield notices if you move while it
        records.
      </p>
      <FollowStatus listener={0} />
      <div class="row">
        <FollowButton listener={0} />
        <Next to="way">{isFollowing ? "Continue" : "Continue without it"}</Next>
      </div>
    </>
  );
}
