import type { JSX } from "preact";
import { rig } from "../rig/rig.ts";
import { Card } from "../ui/Card.tsx";
import { Select } from "../ui/Select.tsx";
import {
  chosenSampleRate,
  downloadExport,
  downloaded,
  folder,
  isPacking,
  program,
  sampleRate,
} from "./download.ts";
import { PROGRAMS, type ProgramName } from "./programs.ts";

const SAMPLE_RATES_HZ = [44_100, 48_000, 88_200, 96_000, 176_400, 192_000];

function ProgramList(): JSX.Element {
  return (
    <fieldset class="export-programs">
      <legend class="visually-hidden">Program</legend>
      {(Object.keys(PROGRAMS) as ProgramName[]).map((name) => (
        <label key={name}>
          <input
            type="radio"
            name="program"
            checked={name === program.value}
            onChange={() => {
              program.value = name;
            }}
          />
          <span>
            <strong>{PROGRAMS[name].title}</strong> <span class="hint">{PROGRAMS[name].purpose}</span>
          </span>
        </label>
      ))}
    </fieldset>
  );
}

function FolderField(): JSX.Element | null {
  const { title, exampleFolder } = PROGRAMS[program.value];
  if (!exampleFolder) return null;
  return (
    <div class="field">
      <label class="label" for="export-folder">
        Folder that will hold the files
      </label>
      <input
        id="export-folder"
        type="text"
        aria-describedby="export-folder-hint"
        autocapitalize="off"
        spellcheck={false}
        value={folder.value}
        onInput={(event) => {
          folder.value = event.currentTarget.value;
        }}
      />
      <p class="hint" id="export-folder-hint">
        {title} finds the filters by their full path, such as {exampleFolder}. Unpack the zip there.
      </p>
    </div>
  );
}

function Outcome(): JSX.Element {
  const done = downloaded.value;
  return (
    <div class="export-outcome" role="status">
      {isPacking.value && <p class="hint">Designing the filters…</p>}
      {done && (
        <>
          <p>
            <strong>Unpack {done.name}.</strong> Its README.txt repeats what to do next:
          </p>
          <p class="export-usage">{done.usage}</p>
          {done.warnings.map((warning) => (
            <p key={warning} class="warning">
              {warning}
            </p>
          ))}
        </>
      )}
    </div>
  );
}

export function ExportView(): JSX.Element {
  const rates = [...new Set([...SAMPLE_RATES_HZ, rig.value.sampleRate, sampleRate.value])].sort(
    (a, b) => a - b,
  );
  return (
    <form
      class="export"
      onSubmit={(event) => {
        event.preventDefault();
        void downloadExport();
      }}
    >
      <Card title="Take the filters to another program">
        <p class="hint">
          These programs can play your sound through this set-up's filters, even when this page is closed.
        </p>
        <ProgramList />
      </Card>
      <Card title="Download" isBusy={isPacking.value}>
        <p>Exported filters are fixed: there is no head tracking, so they work with your head at the seat.</p>
        {rig.value.measured !== undefined && <p class="hint">They are made from your measurement.</p>}
        {rig.value.audition && (
          <p class="hint">They are for the real speakers, and leave out the simulation on headphones.</p>
        )}
        <div class="field">
          <Select
            label="Sample rate"
            options={rates.map((rate) => ({ value: String(rate), title: `${rate / 1000} kHz` }))}
            value={String(sampleRate.value)}
            onChange={(rate) => {
              chosenSampleRate.value = Number(rate);
            }}
          />
          <p class="hint">Choose the rate at which your sound device runs.</p>
        </div>
        <FolderField />
        <button type="submit" class="main-action" aria-disabled={isPacking.value}>
          Download the zip
        </button>
        <Outcome />
      </Card>
    </form>
  );
}
