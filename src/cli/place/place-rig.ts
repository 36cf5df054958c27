import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import type { Placement } from "../../analysis/place.ts";
import { parseCandidates, withoutCabinets } from "../../analysis/place-candidates.ts";
import { EarfieldError } from "../../errors.ts";
import { fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { type ByteSource, memorySource } from "../../io/wav/wav-header.ts";
import { LIMITS } from "../../limits.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { isPresetName, presetRig } from "../../rig/presets.ts";
import type { Listener, Rig, RigObject, Speaker } from "../../rig/rig.ts";
import { parseJsonText } from "../../rig/validate.ts";
import { readAll, textOf, withInputFile } from "../files/input-file.ts";
import { type OpenedRig, openRig, readRigFile } from "../rig-argument.ts";
import type { PlaceOptions } from "./place-command.ts";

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
  try {
    return candidatesOf(written as RigObject, options);
  } catch (cause) {
    throw cause instanceof EarfieldError ? new EarfieldError(`${path}: ${cause.message}`, { cause }) : cause;
  }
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

/**
 * A speaker has one band, so one that is chosen twice also serves whatever lies between. Channels counted the
 * candidates, so they go. Trim, delay and polarity belong to the driver, and stay.
 */
function chosenSpeakers(rig: Rig, { speakers, bands }: Placement): Speaker[] {
  return speakers.map((index) => {
    const { channel: _, ...speaker } = rig.speakers[index];
    if (bands.length === 1) return speaker;
    const served = bands.filter((band) => band.speakers.includes(index));
    const band = [
      Math.min(...served.map(({ lowHz }) => lowHz)),
      Math.max(...served.map(({ highHz }) => highHz)),
    ] as const;
    return { ...speaker, band };
  });
}

function moveListener(listener: Listener, rigPath: string, outputPath: string): Listener {
  const { head } = listener;
  if (head.model !== "sofa" || isAbsolute(head.file)) return listener;
  const file = relative(dirname(outputPath), join(dirname(rigPath), head.file));
  return { ...listener, head: { ...head, file: file.split(sep).join("/") } };
}

/** The text of a rig file that holds only the chosen speakers, with one speaker or listener on each line. */
export function chosenRigText(rig: Rig, placement: Placement, rigPath: string, outputPath: string): string {
  const listeners = rig.listeners.map((listener) => moveListener(listener, rigPath, outputPath));
  const chosen = parseRig({ ...rig, speakers: chosenSpeakers(rig, placement), listeners });
  const entries = Object.entries(chosen).map(([key, value]) => {
    const text = Array.isArray(value)
      ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]`
      : JSON.stringify(value);
    return `  "${key}": ${text}`;
  });
  return `{\n${entries.join(",\n")}\n}\n`;
}
