import { existsSync } from "node:fs";
import { parseCandidates, withoutCabinets } from "../../analysis/place/candidates.ts";
import { fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { type ByteSource, memorySource } from "../../io/wav/wav-header.ts";
import { LIMITS } from "../../limits.ts";
import { readAll, textOf, withInputFile } from "../../node/files/input-file.ts";
import { type OpenedRig, openRig, readRigFile } from "../../node/files/open-rig.ts";
import { blaming, reportWarnings } from "../../node/terminal/report.ts";
import { isPresetName, presetRig } from "../../rig/presets.ts";
import type { Rig, RigObject } from "../../rig/rig.ts";
import { parseJsonText } from "../../rig/validate.ts";
import type { PlaceOptions } from "./place-options.ts";

function generatedPositions({ line, arc }: PlaceOptions): Vector3[] | undefined {
  if (line) return line.stops.map((left) => [line.distanceMetres, left, 0]);
  if (!arc) return undefined;
  // A full circle ends where it began.
  const azimuths = arc.stops.filter((azimuth) => Math.abs(azimuth - arc.stops[0]) < 360);
  const tidy = (metres: number): number => Number(metres.toFixed(6));
  return azimuths.map((azimuth) => {
    const [x, y] = fromSpherical(azimuth, 0, arc.distanceMetres);
    return [tidy(x), tidy(y), 0];
  });
}

/** Generated candidates replace the rig's speakers, if it has any, and take the first one's cabinet. */
function candidatesOf(written: RigObject, options: PlaceOptions): Rig {
  const cabinet = written?.speakers?.[0]?.cabinet;
  const speakers = generatedPositions(options)?.map((position) => ({ position, cabinet }));
  if (speakers && written?.measured !== undefined) {
    reportWarnings([
      'The candidates on a line or an arc are looked up in the rig\'s "measured". Remove that key to simulate places that were not measured.',
    ]);
  }
  return parseCandidates(speakers ? { ...written, speakers } : written);
}

async function readCandidates(source: ByteSource, path: string, options: PlaceOptions): Promise<Rig> {
  let written: unknown;
  try {
    written = parseJsonText(textOf(await readAll(source, path, "rig", LIMITS.maxRigFileBytes), path), "rig");
  } catch (error) {
    // The ordinary reader says best what is wrong with a file that is not JSON at all.
    await readRigFile(source, path);
    throw error;
  }
  return blaming(path, () => candidatesOf(written as RigObject, options));
}

/** Like `openRig`, for a rig whose speakers are candidates, and may overlap. */
export async function openCandidates(argument: string, options: PlaceOptions): Promise<OpenedRig> {
  if (!isPresetName(argument) && !existsSync(argument)) return openRig(argument);
  const preset = presetRig(argument);
  const candidates = preset
    ? candidatesOf(preset, options)
    : await withInputFile(
        argument,
        (source) => readCandidates(source, argument, options),
        LIMITS.maxRigFileBytes,
      );
  const points = new TextEncoder().encode(JSON.stringify(withoutCabinets(candidates)));
  const { loaded, paths } = await readRigFile(memorySource(points), argument);
  return { loaded: { ...loaded, rig: candidates }, paths: preset ? [] : paths };
}
