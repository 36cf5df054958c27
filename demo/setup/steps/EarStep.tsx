import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { activity, stopActivity } from "../../measure/activity.ts";
import { Action } from "../../measure/controls.tsx";
import type { Ear } from "../../playback/ear-check.ts";
import { FileButton } from "../../ui/FileButton.tsx";
import { finishTakes, hasPlayedSweeps, openRecordings, playForPhone } from "../phone.ts";
import { EARS, missingEars, otherEar } from "../progress.ts";
import { recordInBrowser } from "../sitting.ts";
import { progress, setback } from "../state.ts";
import { HoldingPicture } from "./HoldingPicture.tsx";
import { Next, SetbackNote } from "./parts.tsx";

export function RecordingButton({ label }: { label: string }): JSX.Element {
  return (
    <FileButton
      label={label}
      accept="audio/*,.m4a"
      takesSeveral
      onFiles={(...files) => openRecordings(files)}
    />
  );
}

/** The card while the guide runs by itself. */
export function Holding({ ear, isSweeping }: { ear: Ear; isSweeping: boolean }): JSX.Element {
  const stop = useRef<HTMLButtonElement>(null);
  useEffect(() => stop.current?.focus({ preventScroll: true }), []);
  const { title = "", fraction = 0 } = activity.value ?? {};
  return (
    <div class="setup-holding">
      <HoldingPicture ear={ear} isPhone={progress.value.way === "phone"} isSweeping={isSweeping} />
      <p role="status">{title}.</p>
      <progress aria-label="Sweeps" value={fraction} />
      <button ref={stop} type="button" onClick={stopActivity}>
        Stop
      </button>
    </div>
  );
}

function Instructions({ ear, isPhone }: { ear: Ear; isPhone: boolean }): JSX.Element {
  return (
    <ul class="setup-instructions">
      <li>Sit as you do when you listen, and face forward.</li>
      {isPhone ? (
        <li>Hold the phone's bottom edge at the opening of your {ear} ear, reaching it from behind.</li>
      ) : (
        <li>
          Put the microphone at the opening of your {ear} ear. Hang its cable over the ear, or hold it from
          behind. Leave any earbuds out.
        </li>
      )}
      <li>Keep your hand away from the front and the side of the ear.</li>
      <li>Ticks count you in. A ding-dong means “other ear”, and a rising chime means “done”.</li>
    </ul>
  );
}

export function EarStep({ ear }: { ear: Ear }): JSX.Element {
  const { takes, way, outcome } = progress.value;
  const isPhone = way === "phone";
  const record = isPhone ? playForPhone : recordInBrowser;
  const isRedo = takes[ear] !== undefined || setback.value?.faults !== undefined;
  const missing = missingEars(progress.value);
  // A phone's left take may be made already, and still be on the phone.
  const wanted = takes[ear] || (isPhone && ear === "right") ? [ear] : missing;
  const awaitsFile = isPhone && hasPlayedSweeps.value && !takes[ear];
  const first = isPhone ? "Play the sweeps" : "Start";
  const isMismatched = missing.length === 0 && !outcome;
  return (
    <>
      <div class="setup-pair">
        <HoldingPicture ear={wanted[0]} isPhone={isPhone} />
        <Instructions ear={wanted[0]} isPhone={isPhone} />
      </div>
      <SetbackNote />
      {takes[ear] && !setback.value && (
        <p class="measure-verdict" data-good="true">
          Your {ear} ear is recorded.
        </p>
      )}
      {awaitsFile && !setback.value && (
        <p class="measure-verdict" data-good="true">
          The sweeps have played. Stop the phone's recorder, send its file to this computer, and drop it on
          this page.
        </p>
      )}
      <p class="hint">
        {isPhone
          ? "Start the phone's recorder, and then play the sweeps. Afterwards, drop its file on this page. One file may hold both ears, or each ear may have its own file."
          : "Press once, and the recording runs by itself. The check follows, so keep the microphone in place until the rising chime."}
      </p>
      <Action
        title={isRedo ? `Record the ${wanted[0]} ear again` : first}
        isMain={!takes[ear] && !awaitsFile}
        onStart={() => record(wanted)}
      >
        {isPhone && <RecordingButton label="Open the recording…" />}
        {isPhone && wanted.length > 1 && (
          <button type="button" onClick={() => record([ear])}>
            Play for this ear only
          </button>
        )}
        {isMismatched && (
          <button type="button" onClick={() => record(EARS)}>
            Record both ears again
          </button>
        )}
        {isMismatched && !setback.value && (
          <button type="button" class="main-action" onClick={finishTakes}>
            Make the filters
          </button>
        )}
        {takes[ear] && !isMismatched && <Next to={outcome ? "result" : otherEar(ear)} />}
        {setback.value?.faults?.some((fault) => fault === "clipping" || fault === "noise") && (
          <Next to="level" isMain={false}>
            Change the level
          </Next>
        )}
      </Action>
    </>
  );
}
