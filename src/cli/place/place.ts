import { access } from "node:fs/promises";
import { dirname } from "node:path";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { type BandPlacement, type Placement, placeLoaded } from "../../analysis/place.ts";
import { EarfieldError } from "../../errors.ts";
import { gainToDb } from "../../math/scalar.ts";
import type { Rig, Speaker } from "../../rig/rig.ts";
import { refuseToReplace, writeOutputFile } from "../files/output-file.ts";
import { Progress } from "../progress.ts";
import { accessing, printable, reportWarnings } from "../report.ts";
import type { PlaceOptions } from "./place-command.ts";
import { chosenRigText, openCandidates } from "./place-rig.ts";

const SEARCHES = {
  exhaustive: "the best of every combination",
  heuristic: "the best that a heuristic search found; there are too many combinations to try them all",
};

function describeSpeaker({ position }: Speaker, index: number): string {
  const metres = position.map((coordinate) => Number(coordinate.toFixed(3))).join(", ");
  const azimuthDeg = (Math.atan2(position[1], position[0]) * 180) / Math.PI;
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
  const heading = `${rig.speakers.length} candidates, simulated in free field. Head: ${listeningHead}.`;
  return printable([heading, ...bands.map((band) => describeBand(band, rig))].join("\n\n"));
}

/** Refuses before the search what would otherwise fail after it. */
async function checkOutput(output: string, paths: string[], { band: bands }: PlaceOptions): Promise<void> {
  if (bands.length > 1 && bands.some(([lowHz, highHz]) => lowHz === highHz)) {
    throw new EarfieldError("A speaker cannot serve a single frequency. Widen that band, or leave out -o.");
  }
  await refuseToReplace(output, paths);
  await accessing("write", output, () => access(dirname(output)));
}

function search(loaded: LoadedRig, { choose, band: bands }: PlaceOptions): Placement {
  const progress = new Progress("Searching");
  try {
    return placeLoaded(loaded, { choose, bands, onProgress: (fraction) => progress.update(fraction) });
  } finally {
    progress.clear();
  }
}

export async function place(rigArgument: string, options: PlaceOptions): Promise<void> {
  const { output, json } = options;
  const { loaded, paths } = await openCandidates(rigArgument, options);
  if (output !== undefined) await checkOutput(output, paths, options);
  const placement = search(loaded, options);
  reportWarnings(placement.warnings);
  process.stdout.write(`${json ? JSON.stringify(placement) : describePlacement(placement, loaded.rig)}\n`);
  if (output === undefined) return;
  const text = chosenRigText(loaded.rig, placement, rigArgument, output);
  await writeOutputFile(output, (write) => write(new TextEncoder().encode(text)));
  if (loaded.rig.speakers.some(({ channel }) => channel !== undefined)) {
    reportWarnings([
      `The candidates' channels were left out: the chosen speakers play on channels 1 to ${placement.speakers.length}, in the file's order. Add "channel" to any that is wired otherwise.`,
    ]);
  }
}
