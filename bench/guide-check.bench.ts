// What the guide's check would show at each shared desk, beside what the ears then hear. The takes are faultless.
import { atEarsDb } from "../demo/setup/at-ears.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { DESK_PRESETS, deskNames, readDesk, readDeskTakes } from "../test-support/desks.ts";
import { asWavFiles, scoreInRoom } from "../test-support/rooms.ts";
import { hasSharedData } from "../test-support/shared-data.ts";

const BANDS = [0, 1];

async function printDesk(preset: string, name: string): Promise<void> {
  const takes = await readDeskTakes(name);
  const microphone = [0, 1].map((speaker) => takes.map((paths) => paths[speaker]));
  const { measured, readFile } = asWavFiles(microphone);
  const filters = await designFilters({ ...parseRig(preset), measured }, { readFile });
  const checked = scoreInRoom(filters, microphone);
  const cells = [checked, atEarsDb(checked), scoreInRoom(filters, await readDesk(name))].map((figures) =>
    BANDS.map((band) => figures[band].toFixed(1)).join(" / "),
  );
  console.log(`| ${name} | ${cells.join(" | ")} |`);
}

if (hasSharedData) {
  console.log("Separation in dB over 0.3–2 / 2–4 kHz");
  console.log("| Desk | At the microphone | Shown for the ears | Heard |\n|---|---|---|---|");
  for (const preset of DESK_PRESETS) for (const name of deskNames(preset)) await printDesk(preset, name);
}
