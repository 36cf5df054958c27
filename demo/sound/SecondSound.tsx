import type { JSX } from "preact";
import { obstacles } from "../remote/mode.ts";
import { rig, setProgramme } from "../rig/rig.ts";
import { Choice } from "../ui/Choice.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { chooseSecondFile, secondFile } from "./second-sound.ts";

const PROGRAMMES = [
  { value: "shared", title: "The same sound" },
  { value: "separate", title: "A sound each" },
] as const;

/** What the listeners after the first one hear. */
export function SecondSound(): JSX.Element | null {
  const { listeners, programme } = rig.value;
  if (listeners.length === 1) return null;
  const others = listeners.length === 2 ? "Listener 2 hears" : "The others hear";
  return (
    <>
      <Choice label="The listeners hear" options={PROGRAMMES} value={programme} onChange={setProgramme} />
      {programme === "separate" && obstacles.secondSound && <p class="hint">{obstacles.secondSound}</p>}
      {programme === "separate" && !obstacles.secondSound && (
        <>
          <p class="hint">
            Listener 1 hears the source above. {others} {secondFile.value?.name ?? "higher, quicker notes"}.
          </p>
          <div class="row">
            <FileButton
              label="Choose the second sound…"
              accept="audio/*,video/*"
              onFiles={chooseSecondFile}
            />
            {secondFile.value && (
              <button type="button" onClick={() => chooseSecondFile()}>
                Back to the notes
              </button>
            )}
          </div>
        </>
      )}
    </>
  );
}
