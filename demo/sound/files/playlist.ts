// The files that the user has queued. Only the current one is open.
import { batch, computed, signal } from "@preact/signals";
import * as z from "zod";
import { clearProblem, reportProblem, toProblem } from "../../problems/problems.ts";
import { storedSignal } from "../../storage/stored.ts";
import { type AudioFile, loadAudioFile } from "../audio-file.ts";
import { audioFile, sourceKind } from "../chosen-source.ts";
import { byName, neighbour, type Queue, without } from "./queue.ts";

export interface Track {
  id: number;
  name: string;
  file: File;
}

export const queue = signal<Queue<Track>>({ tracks: [] });
export const loops = storedSignal("loop", true, z.boolean().parse);
/** Whether the open file follows itself, with no need to open another. */
export const repeatsFile = computed(() => loops.value && queue.value.tracks.length <= 1);

let lastId = 0;
/** Counts choices, so that a slow file can tell that it is no longer wanted. */
let turn = 0;

const toTracks = (files: File[]): Track[] =>
  byName(files).map((file) => ({ id: ++lastId, name: file.name, file }));

function setFile(file: AudioFile | undefined, inQueue: Queue<Track>): void {
  audioFile.peek()?.release();
  batch(() => {
    queue.value = inQueue;
    audioFile.value = file;
  });
}

/** Undefined if it cannot be played, which is then reported, or if it has been overtaken. */
async function load({ name, file }: Track, ownTurn: number): Promise<AudioFile | undefined> {
  try {
    const loaded = await loadAudioFile(file);
    if (turn === ownTurn) return loaded;
    loaded.release();
  } catch (error) {
    if (turn === ownTurn) reportProblem("file", toProblem(error, `“${name}” could not be opened.`));
  }
  return undefined;
}

/** Replaces the queue. Bad files are passed over, and if all are bad, whatever was playing stays as it was. */
export async function chooseAudioFiles(...files: File[]): Promise<void> {
  const ownTurn = ++turn;
  const tracks = toTracks(files);
  for (const topic of ["file", "playback"]) clearProblem(topic);
  for (const [at, current] of tracks.entries()) {
    const loaded = await load(current, ownTurn);
    if (turn !== ownTurn) return;
    if (!loaded) continue;
    return batch(() => {
      setFile(loaded, { tracks: tracks.slice(at), current });
      sourceKind.value = "file";
    });
  }
}

export async function addAudioFiles(...files: File[]): Promise<void> {
  const { tracks, current } = queue.peek();
  if (current) queue.value = { tracks: [...tracks, ...toTracks(files)], current };
  else await chooseAudioFiles(...files);
}

/**
 * It is current at once, so that quick presses add up. A bad file leaves the queue, and the one a `step` further on
 * is tried. `atEnd` takes over if there is none.
 */
export async function goTo(
  track: Track | undefined,
  step: 1 | -1 = 1,
  atEnd: () => Promise<void> = () => goTo(queue.peek().current),
): Promise<void> {
  const ownTurn = ++turn;
  if (!track) return setFile(undefined, { tracks: [] });
  queue.value = { ...queue.peek(), current: track };
  const loaded = await load(track, ownTurn);
  if (loaded) return setFile(loaded, queue.peek());
  if (turn !== ownTurn) return;
  const further = trackBeside(step);
  queue.value = without(queue.peek(), track);
  await (further && further !== track ? goTo(further, step, atEnd) : atEnd());
}

export async function remove(track: Track): Promise<void> {
  const before = queue.peek();
  queue.value = without(before, track);
  if (before.current === track) await goTo(queue.peek().current);
}

export const trackBeside = (step: 1 | -1): Track | undefined => neighbour(queue.value, step, loops.value);

/** For a file that only the engine of `earfield play` has. */
export function showOnly(file: AudioFile): void {
  turn++;
  setFile(file, { tracks: [] });
}

/** Goes on to the next track. After the last, it calls `stop` and goes back to the first. */
export function followEndedTrack(stop: () => void): Promise<void> | undefined {
  const finish = (): Promise<void> => {
    stop();
    return goTo(queue.peek().tracks[0]);
  };
  const next = trackBeside(1);
  if (next) return goTo(next, 1, finish);
  if (queue.peek().tracks.length > 1) return finish();
  stop();
  return undefined;
}
