import { signal } from "@preact/signals";
import type { Rig } from "earfield";
import type { JSX } from "preact";
import { runJob } from "../jobs/client.ts";
import { attempt } from "../problems/problems.ts";
import { cup, rig } from "../rig/rig.ts";
import { rigFileName, rigFileText } from "../rig/rig-text.ts";
import { downloadFile } from "../storage/download.ts";
import { Card } from "../ui/Card.tsx";
import { NumberField } from "../ui/NumberField.tsx";
import { hasBadField } from "./bad-field.ts";
import { found } from "./search.ts";

const wallMillimetres = signal(3);
const isPacking = signal(false);
const news = signal("");

async function download(built: Rig): Promise<void> {
  if (isPacking.value) return;
  isPacking.value = true;
  news.value = "Making the files…";
  const name = rigFileName(built).replace(/json$/, "zip");
  const request = { rig: built, rigText: rigFileText(built), wallMetres: wallMillimetres.value / 1000 };
  const isDone = await attempt("cup", "The cup's files could not be made.", async () =>
    downloadFile(name, await runJob("packCup", request), "application/zip"),
  );
  news.value = isDone ? `Saved as ${name}. Mark the top of each printed cup, which is toward +y.` : "";
  isPacking.value = false;
}

function DownloadButton({ title, built }: { title: string; built: Rig }): JSX.Element {
  return (
    <button
      type="button"
      aria-disabled={isPacking.value}
      onClick={(event) => hasBadField(event.currentTarget.closest(".card")) || download(built)}
    >
      {title}
    </button>
  );
}

export function BuildCard(): JSX.Element | null {
  if (!cup.value && !found.value) return null;
  return (
    <Card title="Build it">
      <p class="hint">
        The zip holds the rig file, a table of the channels, and an STL of each cup in millimetres, with a
        hole for each driver. A printed wall needs a lining, and these cups leave no room for one. To make
        room, print from a copy of the rig file whose <code>cupRadius</code> is larger by the lining's
        thickness.
      </p>
      <NumberField
        label="Wall thickness (mm)"
        range={[0.5, 20]}
        value={wallMillimetres.value}
        onChange={(value = 0) => {
          wallMillimetres.value = value;
        }}
      />
      <div class="row">
        {found.value && <DownloadButton title="Download the new layout" built={found.value.rig} />}
        {cup.value && <DownloadButton title="Download the cup in use" built={rig.value} />}
      </div>
      <p class={news.value ? "hint" : "visually-hidden"} role="status">
        {news.value}
      </p>
    </Card>
  );
}
