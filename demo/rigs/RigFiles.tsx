import type { JSX } from "preact";
import { FileButton } from "../components/FileButton.tsx";
import { openRigFile, saveRigFile } from "../state/rig-file.ts";

export function RigFiles(): JSX.Element {
  return (
    <div class="row">
      <FileButton label="Open a rig file…" accept=".json,.jsonc" onFile={openRigFile} />
      <button type="button" onClick={saveRigFile}>
        Save as a file
      </button>
    </div>
  );
}
