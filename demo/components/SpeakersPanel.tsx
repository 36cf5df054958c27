import type { JSX } from "preact";
import { MeasurementNote } from "../measure/MeasurementNote.tsx";
import { attempt } from "../state/problems.ts";
import { headphones, isBinaural, presetId, presets, setLayout } from "../state/rig.ts";
import { openRigFile } from "../state/rig-file.ts";
import { AuditionFields } from "./AuditionFields.tsx";
import { Card } from "./Card.tsx";
import { FileButton } from "./FileButton.tsx";
import { PairFields } from "./PairFields.tsx";
import { Select } from "./Select.tsx";

const OPTIONS = [
  ...presets.map(({ id, rig }) => ({ value: id, title: rig.name ?? id })),
  { value: "", title: "My own measurements", isDisabled: true },
];

export function SpeakersPanel(): JSX.Element {
  const cup = headphones.value;
  return (
    <Card title={cup || isBinaural.value ? "Headphones" : "Speakers"}>
      <Select
        label="Set-up"
        options={OPTIONS}
        value={presetId.value ?? ""}
        onChange={(id) => attempt("rig", "That set-up could not be used.", () => setLayout(id))}
      />
      {cup ? (
        <p class="hint">
          {cup.drivers.length} drivers in each cup of {Math.round(1000 * cup.cupRadius)} mm radius. Each needs
          an output channel of its own, so ordinary headphones will not do.
        </p>
      ) : (
        !isBinaural.value && (
          <>
            <PairFields />
            <MeasurementNote />
            <AuditionFields />
          </>
        )
      )}
      <FileButton label="Open a rig file…" accept=".json,.jsonc" onFile={openRigFile} />
    </Card>
  );
}
