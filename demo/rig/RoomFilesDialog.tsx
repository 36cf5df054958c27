import { useSignal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import type { JSX } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import { applyRoomFiles } from "../measure/kept.ts";
import { toProblem } from "../problems/problems.ts";
import { chooseAudioFiles } from "../sound/files/playlist.ts";
import { Select } from "../ui/Select.tsx";
import { hasSpeakers } from "./kinds.ts";
import { ofListener, rig } from "./rig.ts";
import { askedRoomFiles, isWav, type RoomFiles } from "./room-files.ts";

const HINTS: Record<RoomFiles["kind"], string> = {
  paths:
    "Each file is the response from one speaker to one ear. Check the guesses, and drop any missing files here.",
  speakers: "Each file holds one speaker's responses, with the left ear first. Check the guesses.",
  hesuvi: "Each of your speakers takes the responses for its direction. The file's front pair is at ±30°.",
};

function speakerTitle({ position: [front, left] }: Rig["speakers"][number], index: number): string {
  const degrees = Math.round((Math.atan2(left, front) * 180) / Math.PI);
  return `Speaker ${index + 1} (${degrees === 0 ? "centre" : `${Math.abs(degrees)}° ${degrees > 0 ? "left" : "right"}`})`;
}

/** What each file of the rig's `measured` holds. */
function slotsOf(kind: RoomFiles["kind"], { speakers, listeners }: Rig): string[] {
  if (kind === "hesuvi") return [];
  const titles = speakers.map(speakerTitle);
  if (kind === "speakers") return titles;
  return titles.flatMap((title) =>
    listeners.flatMap((_, listener) =>
      ["left", "right"].map((ear) => ofListener(`${title} to ${ear} ear`, listener)),
    ),
  );
}

const frontPair = (): Rig =>
  parseRig({ ...parseRig("stereo"), listeners: [{ head: rig.value.listeners[0].head }] });

function Question({ kind, files }: RoomFiles): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const headingId = useId();
  const slots = slotsOf(kind, rig.value);
  /** [slot]: an index into `files`, or past them for none. */
  const picks = useSignal<number[]>([]);
  const fault = useSignal("");
  const isBusy = useSignal(false);
  useEffect(() => {
    picks.value = [];
    fault.value = "";
    if (!dialog.current?.open) dialog.current?.showModal();
  }, [files, picks, fault]);
  const chosen = slots.map((_, slot) => picks.value[slot] ?? Math.min(slot, files.length));
  const options = [...files.map(({ name }) => name), "No file yet"].map((title, at) => ({
    value: String(at),
    title,
    isDisabled: at === files.length,
  }));
  // A file serves one slot, so the two change places.
  const pick = (slot: number, file: number): void => {
    picks.value = chosen.map((held, at) => (at === slot ? file : held === file ? chosen[slot] : held));
  };
  const close = (): void => {
    askedRoomFiles.value = undefined;
  };
  const use = async (target: Rig): Promise<void> => {
    isBusy.value = true;
    try {
      await applyRoomFiles(target, kind === "hesuvi" ? files : chosen.map((at) => files[at]));
      close();
    } catch (error) {
      fault.value = toProblem(error, "").cure;
    }
    isBusy.value = false;
  };
  const play = (): void => {
    close();
    void chooseAudioFiles(...files);
  };
  const isReady = hasSpeakers(rig.value) && !chosen.includes(files.length);
  return (
    <dialog ref={dialog} class="card room-files" aria-labelledby={headingId} onClose={close}>
      <h2 id={headingId}>
        {kind === "hesuvi" ? `Is “${files[0].name}” a HeSuVi room?` : "Which file is which?"}
      </h2>
      <p class="hint">
        {hasSpeakers(rig.value) ? HINTS[kind] : "A room is for speakers, and your set-up has none."}
      </p>
      {slots.map((label, slot) => (
        <Select
          key={label}
          label={label}
          options={options}
          value={String(chosen[slot])}
          onChange={(file) => pick(slot, Number(file))}
        />
      ))}
      {fault.value && (
        <p class="fault" role="alert">
          {fault.value}
        </p>
      )}
      <div class="row">
        <button
          type="button"
          class="main-action"
          disabled={!isReady || isBusy.value}
          onClick={() => use(rig.value)}
        >
          Use as my room
        </button>
        {kind === "hesuvi" && (
          <button type="button" disabled={isBusy.value} onClick={() => use(frontPair())}>
            Use with a pair at ±30°
          </button>
        )}
        {isWav(files[0]) && (
          <button type="button" disabled={isBusy.value} onClick={play}>
            {files.length > 1 ? "Play the first as a sound" : "Play as a sound"}
          </button>
        )}
        <button type="button" disabled={isBusy.value} onClick={close}>
          Cancel
        </button>
      </div>
    </dialog>
  );
}

/** Shows how a room's files will be read, and lets the user correct that. */
export function RoomFilesDialog(): JSX.Element | null {
  return askedRoomFiles.value ? <Question {...askedRoomFiles.value} /> : null;
}
