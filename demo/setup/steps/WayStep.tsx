import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { DeviceSelect } from "../../devices/DeviceSelect.tsx";
import { OutputSelect } from "../../devices/OutputSelect.tsx";
import { Action, Meter, usePeaksDb } from "../../measure/controls.tsx";
import { Choice } from "../../ui/Choice.tsx";
import { microphoneId, openMicrophone, studio } from "../sounds.ts";
import { progress, type Setback, setback } from "../state.ts";
import { firstEarToRecord, Next, PhoneButton, recordBy, SetbackNote } from "./parts.tsx";

const WAYS = [
  { value: "browser", title: "A microphone" },
  { value: "phone", title: "A phone" },
] as const;

const SPEAKERS_SILENT: Setback = {
  what: "The microphone has taken the sound away from the speakers.",
  cure: "Choose the speakers under “Play through”, and open the microphone again. Many laptops cannot use their speakers while a headset is plugged in. If yours cannot, unplug the headset and use a phone.",
  suggestsPhone: true,
};

const isOnPhone = /Android|iPhone|iPad/.test(navigator.userAgent);

function MicrophoneMeter(): JSX.Element {
  return (
    <div class="measure-meters">
      <Meter name="Input" levelDb={Math.max(...usePeaksDb(studio))} />
    </div>
  );
}

function BrowserWay(): JSX.Element {
  const isOpen = studio.value?.microphones === "any";
  const hasNoInput = useSignal(false);
  useEffect(() => {
    void navigator.mediaDevices
      ?.enumerateDevices()
      .catch(() => [])
      .then((all) => {
        hasNoInput.value = !all.some(({ kind }) => kind === "audioinput");
      });
  }, [hasNoInput]);
  return (
    <>
      <p>
        Any microphone that reaches your ear will do, such as the one on a headset's cable. The one built into
        a laptop will not. Nothing that is recorded leaves this computer.
      </p>
      {isOnPhone && (
        <p class="warning">
          When a phone uses a headset's microphone, it also plays through the headset, so the speakers go
          silent. Record with a second phone instead.
        </p>
      )}
      {hasNoInput.value && !isOpen && !setback.value && (
        <div class="measure-verdict row">
          <p>This computer shows no microphone. Plug one in, or use a phone.</p>
          <PhoneButton />
        </div>
      )}
      <div class="setup-pair">
        <DeviceSelect label="Microphone" kind="audioinput" deviceId={microphoneId} />
        <div class="stack">
          <OutputSelect />
        </div>
      </div>
      {isOpen && <MicrophoneMeter />}
      <SetbackNote />
      <Action
        title={isOpen ? "Play the chime again" : "Open the microphone"}
        isMain={!isOpen}
        onStart={openMicrophone}
      />
      {isOpen && (
        <fieldset class="field">
          <legend class="label">Did the chime come from the speakers?</legend>
          <div class="row">
            <Next to={firstEarToRecord()}>Yes, continue</Next>
            <button
              type="button"
              onClick={() => {
                setback.value = SPEAKERS_SILENT;
              }}
            >
              No, they were silent
            </button>
          </div>
        </fieldset>
      )}
    </>
  );
}

function PhoneWay(): JSX.Element {
  return (
    <>
      <p>
        This page plays the sweeps, your phone's voice recorder records them, and you bring its file back
        here. Nothing needs plugging in, so the speakers keep playing.
      </p>
      <p class="hint">
        In the recorder, turn off noise reduction and any enhancement. On an iPhone, leave the audio quality
        at Compressed.
      </p>
      <div class="row">
        <Next to={firstEarToRecord()} />
      </div>
    </>
  );
}

export function WayStep(): JSX.Element {
  const { way } = progress.value;
  return (
    <>
      <Choice label="Record with" options={WAYS} value={way} onChange={recordBy} />
      {way === "browser" ? <BrowserWay /> : <PhoneWay />}
    </>
  );
}
