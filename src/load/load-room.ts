import type { RoomResponses } from "../acoustics/rooms/measured-room.ts";
import { EarfieldError } from "../errors.ts";
import { toHeadFrame, toRoomFrame } from "../geometry/pose.ts";
import { ORIGIN, toSpherical, type Vector3 } from "../geometry/vector.ts";
import { counted } from "../io/counted.ts";
import { fileNameOf } from "../io/file-name.ts";
import { looksLikeRewText } from "../io/rew-text.ts";
import { type SofaFile, withSofaFile } from "../io/sofa/sofa-file.ts";
import { pointsOf, readHeadStances, readSourcePositions } from "../io/sofa/sofa-geometry.ts";
import { findRoomLayout } from "../io/sofa/sofa-kinds.ts";
import { readPaths } from "../io/sofa/sofa-responses.ts";
import { matchSources } from "../io/sofa/sofa-sources.ts";
import { readMeasuredSeat } from "../io/sofa/sofa-takes.ts";
import { looksLikeWav } from "../io/wav/wav-header.ts";
import type { Rig } from "../rig/rig.ts";
import { fromFileList, fromOneFile, needsEars } from "./room-files.ts";

const azimuthsOf = (places: Vector3[]): string =>
  places.map((place) => `${Math.round(toSpherical(place).azimuthDeg)}°`).join(", ");

function fromSofa(file: SofaFile, rig: Rig, warnings: string[]): RoomResponses {
  const { name } = file;
  const layout = findRoomLayout(file);
  const { receivers } = layout;
  const ears = 2 * rig.listeners.length;
  if (receivers !== ears) {
    throw new EarfieldError(
      `${name} has ${counted(receivers, "receiver")}, but ${needsEars(ears)}. Measure with a microphone in each ear.`,
    );
  }
  // Direction is enough to match by, so a missing distance needs no warning.
  const sources = pointsOf(readSourcePositions(file, layout, []));
  const speakers = toHeadFrame(
    rig.listeners[0],
    rig.speakers.map(({ position }) => position),
  );
  const facing = toRoomFrame({ ...rig.listeners[0], position: ORIGIN }, [1, 0, 0]);
  let chosen = matchSources(speakers, facing, sources, readHeadStances(file, layout));
  if (!chosen) {
    const held =
      sources.length > 12
        ? `${sources.length} sources, but not all in the speakers' directions`
        : `sources at ${azimuthsOf(sources)}`;
    const mismatch = `${name} holds ${held}, and the rig's speakers are at ${azimuthsOf(speakers)}`;
    if (sources.length !== speakers.length) {
      throw new EarfieldError(`${mismatch}. Put the speakers where they were measured, or measure again.`);
    }
    warnings.push(`${mismatch}. They are taken in order. If the speakers have moved, measure again.`);
    chosen = [...sources.keys()];
  }
  const { sampleRate, responses, delaysSamples } = readPaths(file, layout);
  return {
    name,
    sampleRate,
    seat: ears === 2 ? readMeasuredSeat(file) : undefined,
    responses: chosen.map((source) => responses.slice(source * ears, (source + 1) * ears)),
    delaysSamples: chosen.map((source) => [...delaysSamples.subarray(source * ears, (source + 1) * ears)]),
  };
}

function checkSamples({ name, responses }: RoomResponses): void {
  for (const [driver, ofDriver] of responses.entries()) {
    for (const [ear, response] of ofDriver.entries()) {
      const fault = response.every(Number.isFinite)
        ? !response.some(Boolean) && "is silent"
        : "holds NaN or infinite samples";
      if (!fault) continue;
      throw new EarfieldError(
        `In ${name}, the response from speakers[${driver}] to channel ${ear + 1} ${fault}. Check that speaker and microphone, and measure again.`,
      );
    }
  }
}

/** Reads what a rig's `measured` names: one SOFA or HeSuVi file, or a file for each speaker or path. */
export async function readRoom(
  measured: string | readonly string[],
  rig: Rig,
  readFile: (path: string) => Promise<Uint8Array>,
  warnings: string[],
): Promise<RoomResponses> {
  let room: RoomResponses;
  if (typeof measured === "string") {
    const [bytes, name] = [await readFile(measured), fileNameOf(measured)];
    room =
      looksLikeWav(bytes) || looksLikeRewText(bytes)
        ? await fromOneFile(bytes, name, rig, warnings)
        : await withSofaFile(bytes, name, (file) => fromSofa(file, rig, warnings));
  } else room = await fromFileList(measured, rig, readFile, warnings);
  checkSamples(room);
  return room;
}
