import { type BandPlacement, type Placement, placeLoaded } from "../../analysis/place/place.ts";
import { EarfieldError } from "../../errors.ts";
import { toSpherical } from "../../geometry/vector.ts";
import { counted } from "../../io/counted.ts";
import { gainToDb } from "../../math/scalar.ts";
import { checkOutput, writeOutputFile } from "../../node/files/output-file.ts";
import { withProgress } from "../../node/terminal/progress.ts";
import { printable, reportWarnings, reportWritten } from "../../node/terminal/report.ts";
import type { Rig, Speaker } from "../../rig/rig.ts";
import { chosenRigText } from "./chosen-rig.ts";
import { openCandidates } from "./open-candidates.ts";
import type { PlaceOptions } from "./place-options.ts";

const SEARCHES = {
  exhaustive: "the best of every combination",
  heuristic: "the best that a heuristic search found; there are too many combinations to try them all",
};

function describeSpeaker({ position }: Speaker, index: number): string {
  const metres = position.map((coordinate) => Number(coordinate.toFixed(3))).join(", ");
  const { azimuthDeg } = toSpherical(position);
  return `  speakers[${index}] at [${metres}] m, azimuth ${azimuthDeg.toFixed(1)}°`;
}

function describeBand(band: BandPlacement, rig: Rig): string {
  const peakDb = Math.max(...band.conditionDb);
  const peakHz = band.frequenciesHz[band.conditionDb.indexOf(peakDb)];
  return [
    `${band.lowHz}–${band.highHz} Hz: ${SEARCHES[band.search]}`,
    ...band.speakers.map((index) => describeSpeaker(rig.speakers[index], index)),
    `  Condition number: mean ${band.meanCondition.toFixed(2)} (${gainToDb(band.meanCondition).toFixed(1)} dB), worst ${peakDb.toFixed(1)} dB at ${peakHz.toFixed(0)} Hz`,
  ].join("\n");
}

function describePlacement({ bands, listeningHead }: Placement, rig: Rig): string {
  const basis = rig.measured === undefined ? "simulated in free field" : "as measured";
  const heading = `${rig.speakers.length} candidates, ${basis}. Head: ${listeningHead}.`;
  return printable([heading, ...bands.map((band) => describeBand(band, rig))].join("\n\n"));
}

export async function place(rigArgument: string, options: PlaceOptions): Promise<void> {
  const { output, json, choose, band: bands } = options;
  const { loaded, paths } = await openCandidates(rigArgument, options);
  if (output !== undefined) {
    if (bands.length > 1 && bands.some(([lowHz, highHz]) => lowHz === highHz))
      throw new EarfieldError("A speaker cannot serve a single frequency. Widen that band, or leave out -o.");
    await checkOutput(output, paths);
  }
  const placement = await withProgress("Searching", (onProgress) =>
    placeLoaded(loaded, { choose, bands, onProgress }),
  );
  reportWarnings(placement.warnings);
  process.stdout.write(`${json ? JSON.stringify(placement) : describePlacement(placement, loaded.rig)}\n`);
  if (output === undefined) return;
  const text = chosenRigText(loaded.rig, placement, rigArgument, output);
  await writeOutputFile(output, (write) => write(new TextEncoder().encode(text)));
  reportWritten(output, `a rig of ${counted(placement.speakers.length, "speaker")}`);
  if (!loaded.room && loaded.rig.speakers.some(({ channel }) => channel !== undefined)) {
    reportWarnings([
      `The candidates' channels were left out: the chosen speakers play on channels 1 to ${placement.speakers.length}, in the file's order. Add "channel" to any that is wired otherwise.`,
    ]);
  }
}
