import type { JSX } from "preact";
import { hasSpeakers } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { Card } from "../ui/Card.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import {
  applyMeasurement,
  awaitedFiles,
  deleteMeasurement,
  downloadMeasurement,
  fitsLayout,
  inUse,
  type Kept,
  kept,
  openMeasurement,
  titleOf,
} from "./kept.ts";
import { MeasurementNote } from "./MeasurementNote.tsx";

function KeptRow({ one }: { one: Kept }): JSX.Element {
  const title = titleOf(one.rig);
  const isInUse = inUse.value === one;
  const remove = (): void => {
    if (confirm(`Delete ${title} from this browser for good?`)) void deleteMeasurement(one);
  };
  return (
    <li class="field">
      <p>
        {title}{" "}
        <span class="hint">
          {one.rig.name ?? `${one.rig.speakers.length} speakers`}
          {isInUse && ", in use"}
        </span>
      </p>
      <div class="row">
        {!isInUse && (
          <button type="button" onClick={() => applyMeasurement(one)}>
            {fitsLayout(one) ? "Use" : "Use, with its layout"}
            <span class="visually-hidden"> {title}</span>
          </button>
        )}
        <button type="button" aria-label={`Download ${title}`} onClick={() => downloadMeasurement(one.rig)}>
          Download
        </button>
        <button type="button" aria-label={`Delete ${title}`} onClick={remove}>
          Delete
        </button>
      </div>
    </li>
  );
}

function OpenButton(): JSX.Element {
  return (
    <>
      <FileButton
        label="Open a measurement…"
        accept=".sofa,.wav,.txt"
        takesSeveral
        onFiles={(...files) => openMeasurement(files)}
      />
      <p class="hint">
        {awaitedFiles.value.length > 0
          ? `Your rig asks for ${awaitedFiles.value.join(", ")}.`
          : "Choose one SOFA or HeSuVi file, REW's file for each speaker and ear, or a WAV file for each speaker, with names that sort in the speakers' order."}
      </p>
    </>
  );
}

export function KeptCard(): JSX.Element {
  return (
    <Card title="Your measurements">
      {rig.value.measured !== undefined && <MeasurementNote />}
      {kept.value.length === 0 ? (
        <p class="hint">Each measurement that you use stays here, in this browser, until you delete it.</p>
      ) : (
        <ul class="measure-kept">
          {kept.value.map((one) => (
            <KeptRow key={titleOf(one.rig)} one={one} />
          ))}
        </ul>
      )}
      {hasSpeakers(rig.value) && <OpenButton />}
    </Card>
  );
}
