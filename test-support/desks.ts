// The shared simulated desks and measured rooms, as responses to listen through.
import { readFileSync } from "node:fs";
import { readWav } from "../src/io/wav.ts";
import type { Room } from "./rooms.ts";
import { sharedPath } from "./shared-data.ts";

export const DESK_PRESETS = ["desktop", "laptop"] as const;

/** The twelve desks of a preset, each heard by another SONICOM subject. */
export const deskNames = (preset: string): string[] =>
  Array.from({ length: 12 }, (_, desk) => `${preset}-${String(desk + 1).padStart(2, "0")}`);

async function readPair(...paths: string[]): Promise<{ room: Room; sampleRate: number }> {
  const sounds = await Promise.all(
    paths.map((path) => readWav(readFileSync(sharedPath(`data/${path}`)), path)),
  );
  return { room: sounds.map(({ channels }) => channels), sampleRate: sounds[0].sampleRate };
}

/** What the listener hears from each speaker. Score on these. */
export const readDesk = async (name: string): Promise<Room> =>
  (await readPair(`desks/${name}/left-speaker.wav`, `desks/${name}/right-speaker.wav`)).room;

/** [ear][speaker]: what one microphone hears, held at each ear in turn. Design from these. */
export const readDeskTakes = async (name: string): Promise<Float32Array[][]> =>
  (await readPair(`desks/${name}/at-left-ear.wav`, `desks/${name}/at-right-ear.wav`)).room;

/** Measured rooms with a pair at ±30° and the head facing ahead. Those of home and Ilmenau give no distance. */
export const MEASURED_ROOMS = [
  { title: "A person at home", file: "rooms/home/SIDE30_day1.wav", metres: 1.4 },
  { title: "Ilmenau, KEMAR", file: "rooms/ilmenau_lab/SIDE30.wav", metres: 1.4 },
  { title: "Surrey A, Cortex", file: "rooms/surrey_a/SIDE30.wav", metres: 1.5 },
  { title: "Surrey B, Cortex", file: "rooms/surrey_b/SIDE30.wav", metres: 1.5 },
  { title: "Aachen stairway, dummy head", file: "rooms/stairway_1m/SIDE30.wav", metres: 1 },
  { title: "BBC listening room, KU100", file: "wav/brir/BBCRD_LR_MSIDE030.wav", metres: 2 },
];

/** `file` has SIDE in place of the azimuth's sign. */
export const readMeasuredRoom = (file: string): Promise<{ room: Room; sampleRate: number }> =>
  readPair(file.replace("SIDE", "+"), file.replace("SIDE", "-"));
