import type { RoomResponses } from "../acoustics/room-calibration.ts";
import { EarfieldError } from "../errors.ts";
import { toHeadFrame } from "../geometry/pose.ts";
import { angleBetweenDeg, toSpherical, type Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import type { Rig } from "../rig/rig.ts";
import { fileNameOf } from "./file-name.ts";
import { looksLikeSofa, type SofaFile, withSofaFile } from "./sofa/sofa-file.ts";
import { readSourcePositions } from "./sofa/sofa-geometry.ts";
import { findRoomLayout, readResponses } from "./sofa/sofa-layout.ts";
import { readDelays, readSampleRate } from "./sofa.ts";
import { looksLikeWav, memorySource, readWavHeader } from "./wav/wav-header.ts";
import { readWav } from "./wav.ts";

/** A source this near a speaker's direction is taken to be that speaker. */
const SAME_SPEAKER_DEG = 15;
const MIN_RATE_HZ = 8000;

const needsEars = (ears: number): string =>
  `the rig's ${ears > 2 ? "listeners have" : "listener has"} ${ears} ears`;
const azimuthsOf = (places: Vector3[]): string =>
  places.map((place) => `${Math.round(toSpherical(place).azimuthDeg)}°`).join(", ");

/** For each speaker, the nearest of `candidates`, which index `sources`. Undefined unless all are near and differ. */
function nearestSources(
  speakers: Vector3[],
  sources: Vector3[],
  candidates: number[],
): { chosen: number[]; gapDeg: number } | undefined {
  const gapOf = (speaker: number, source: number): number =>
    angleBetweenDeg(speakers[speaker], sources[source]);
  const isInOrder =
    candidates.length === speakers.length &&
    candidates.every((source, speaker) => gapOf(speaker, source) <= SAME_SPEAKER_DEG / 3);
  const chosen = isInOrder
    ? candidates
    : speakers.map((_, speaker) =>
        candidates.reduce((best, source) => (gapOf(speaker, source) < gapOf(speaker, best) ? source : best)),
      );
  const gapDeg = Math.max(...chosen.map((source, speaker) => gapOf(speaker, source)));
  return gapDeg <= SAME_SPEAKER_DEG && new Set(chosen).size === chosen.length
    ? { chosen, gapDeg }
    : undefined;
}

/** Where a measurement has emitters enough, all come from one, since others may have the head turned. */
function matchSources(speakers: Vector3[], sources: Vector3[], emitters: number): number[] | undefined {
  const size = emitters > 1 && emitters >= speakers.length ? emitters : sources.length;
  return Array.from({ length: sources.length / size }, (_, group) =>
    nearestSources(
      speakers,
      sources,
      Array.from({ length: size }, (_, at) => group * size + at),
    ),
  )
    .filter((match) => match !== undefined)
    .sort((a, b) => a.gapDeg - b.gapDeg)[0]?.chosen;
}

function fromSofa(file: SofaFile, rig: Rig, warnings: string[]): RoomResponses {
  const { name } = file;
  const layout = findRoomLayout(file);
  const { receivers, emitters, length } = layout;
  const ears = 2 * rig.listeners.length;
  if (receivers !== ears) {
    throw new EarfieldError(
      `${name} has ${receivers} receiver${receivers === 1 ? "" : "s"}, but ${needsEars(ears)}. Measure with a microphone in each ear.`,
    );
  }
  // Only directions are used, so a missing distance does not matter.
  const positions = readSourcePositions(file, layout, []);
  const sources = Array.from({ length: positions.length / 3 }, (_, at): Vector3 => {
    return [positions[3 * at], positions[3 * at + 1], positions[3 * at + 2]];
  });
  const speakers = toHeadFrame(
    rig.listeners[0],
    rig.speakers.map(({ position }) => position),
  );
  let chosen = matchSources(speakers, sources, emitters);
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
  const sampleRate = readSampleRate(file);
  const [samples, delays] = [readResponses(layout), readDelays(file, layout, sampleRate)];
  const pathsOf = (source: number): number[] => Array.from({ length: ears }, (_, ear) => source * ears + ear);
  return {
    name,
    sampleRate,
    responses: chosen.map((source) =>
      pathsOf(source).map((path) => samples.subarray(path * length, (path + 1) * length)),
    ),
    delaysSamples: chosen.map((source) => pathsOf(source).map((path) => delays[path])),
  };
}

async function fromWavs(
  paths: readonly string[],
  ears: number,
  readFile: (path: string) => Promise<Uint8Array>,
  warnings: string[],
): Promise<RoomResponses> {
  const responses: Float32Array[][] = [];
  const names = paths.map(fileNameOf);
  let sampleRate = 0;
  for (const [driver, name] of names.entries()) {
    const bytes = await readFile(paths[driver]);
    if (looksLikeSofa(bytes)) {
      throw new EarfieldError(
        `${name} is a SOFA file. Give one such file as "measured", with no square brackets.`,
      );
    }
    const header = await readWavHeader(memorySource(bytes), name);
    if (header.channels !== ears) {
      throw new EarfieldError(
        `${name} has ${header.channels} channel${header.channels === 1 ? "" : "s"}, but ${needsEars(ears)}. Give each speaker a file with a channel for each ear, left first.`,
      );
    }
    if (header.frames * ears * paths.length > LIMITS.maxSofaSamples) {
      throw new EarfieldError(
        `${name} is too long: the responses may hold ${LIMITS.maxSofaSamples} samples in all. If it is a recording of sweeps, turn it into responses with earfield measure.`,
      );
    }
    sampleRate ||= header.sampleRate;
    if (header.sampleRate !== sampleRate) {
      throw new EarfieldError(
        `${name} is at ${header.sampleRate} Hz, but ${names[0]} is at ${sampleRate} Hz. Resample them to one rate.`,
      );
    }
    if (sampleRate < MIN_RATE_HZ || sampleRate > LIMITS.maxSampleRateHz * 4) {
      throw new EarfieldError(`${name} is at ${sampleRate} Hz. Measure at a rate such as 48000 Hz.`);
    }
    const sound = await readWav(bytes, name);
    warnings.push(...sound.warnings);
    responses.push(sound.channels);
  }
  const name =
    names.length === 2 ? names.join(" and ") : `${names[0]}${names.length > 2 ? " and the rest" : ""}`;
  return { name, sampleRate, responses, delaysSamples: responses.map((ofDriver) => ofDriver.map(() => 0)) };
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

/** Reads what a rig's `measured` names: one SOFA file, or a WAV file for each speaker. */
export async function readRoom(
  measured: string | readonly string[],
  rig: Rig,
  readFile: (path: string) => Promise<Uint8Array>,
  warnings: string[],
): Promise<RoomResponses> {
  let room: RoomResponses;
  if (typeof measured === "string") {
    const [bytes, name] = [await readFile(measured), fileNameOf(measured)];
    if (looksLikeWav(bytes)) {
      throw new EarfieldError(
        `${name} is a WAV file. List one for each speaker: "measured": ["left.wav", "right.wav"].`,
      );
    }
    room = await withSofaFile(bytes, name, (file) => fromSofa(file, rig, warnings));
  } else room = await fromWavs(measured, 2 * rig.listeners.length, readFile, warnings);
  checkSamples(room);
  return room;
}
