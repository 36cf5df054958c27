import { batch, effect, signal } from "@preact/signals";
import type { Vector3 } from "earfield";
import type { EngineState, RemotePlacing, SoundId } from "../../src/engine/remote-protocol.ts";
import { playState } from "../playback/playback-state.ts";
import type { AudioFile } from "../sound/audio-file.ts";
import { INSTRUMENTS, pieceGain, renderBuiltIn } from "../sound/built-in.ts";
import { audioFile, openNoFile, ownSound, sourceKind } from "../sound/chosen-source.ts";
import { followEndedTrack, repeatsFile, showOnly } from "../sound/files/playlist.ts";
import { placeAt, sourcePositions, startCircling } from "../sound/placing/placed-source.ts";
import { takesChannels } from "../sound/placing/placement.ts";
import { fileChannels, placement, showPlacement } from "../sound/placing/play-as.ts";
import { bytesOf, decodeFile, shapeOf, withChannels } from "./clips.ts";
import { ask, engineState, meters, movedElsewhere, presentState, tell } from "./engine-link.ts";
import { mirror } from "./mirror.ts";

export const wantsSound = signal(false);

export function stopSound(): void {
  wantsSound.value = false;
}

/** Counts the files chosen here, since two may have one name. */
let fileCount = 0;
const fileNumbers = new WeakMap<AudioFile, number>();
/** The page's file that the engine has. */
let sentFile: AudioFile | undefined;
/** The gain of the piece that this page last sent. */
let sentGain: number | undefined;

/** The meters that follow a seek may still have been read before it. */
const SEEK_SHOWN_MS = 200;
/** The last seek, which waits here until the engine has the sound open. */
let sought: { seconds: number; sound: unknown; sentMs?: number } | undefined;
/** Counts them, since two may go to one place. */
const seekCount = signal(0);

const chosenSound = (): unknown => (sourceKind.peek() === "file" ? audioFile.peek() : sourceKind.peek());

/** Whether the engine's meters tell the place in the sound that is chosen here. */
const isOpenThere = (): boolean =>
  meters.seconds !== undefined &&
  engineState.peek()?.sound === sourceKind.peek() &&
  (sourceKind.peek() !== "file" || audioFile.peek() === sentFile);

export function seek(seconds: number): void {
  sought = { seconds, sound: chosenSound() };
  seekCount.value++;
}

export function positionSeconds(): number {
  const isShown = sought?.sentMs === undefined || performance.now() - sought.sentMs < SEEK_SHOWN_MS;
  if (sought && sought.sound === chosenSound() && isShown) return sought.seconds;
  return isOpenThere() && !engineState.peek()?.hasEnded ? (meters.seconds ?? 0) : 0;
}

function numberOf(file?: AudioFile): number | undefined {
  if (file && !fileNumbers.has(file)) fileNumbers.set(file, ++fileCount);
  return file && fileNumbers.get(file);
}

function wantedPlacing(): RemotePlacing {
  const placed = placement.value;
  if (!placed) return null;
  return placed.kind === "bed" ? { bed: placed.bed } : { positions: sourcePositions.value[placed.kind] };
}

async function upload(sound: Exclude<SoundId, "own">): Promise<void> {
  const { sounds, sampleRate } = presentState();
  const file = sound === "file" ? audioFile.peek() : undefined;
  const ownChannels = file ? fileChannels.peek() : INSTRUMENTS.length;
  const channels = takesChannels(placement.peek()) ? ownChannels : 2;
  if (sounds[sound]?.channels === channels && (file ? file === sentFile : sentGain === pieceGain.peek()))
    return;
  const whole = await (file ? decodeFile(file, sampleRate) : renderBuiltIn(sampleRate));
  if (!file) sentGain = pieceGain.peek();
  const clip = await withChannels(whole, channels);
  await ask({ type: "clip", sound, name: file?.name ?? "Demo", ...shapeOf(clip) }, bytesOf(clip));
  sentFile = file ?? sentFile;
}

async function send(): Promise<void> {
  const sound = sourceKind.peek() as SoundId;
  const placing = wantedPlacing();
  const isPlaying = wantsSound.peek() && (sound !== "file" || audioFile.peek() !== undefined);
  wantsSound.value = isPlaying;
  const isSeekDue =
    sought?.sentMs === undefined && sought?.sound === chosenSound() && (isPlaying || isOpenThere());
  const due = isSeekDue ? sought : undefined;
  if (isPlaying && sound !== "own") await upload(sound);
  await ask({
    type: "sound",
    sound,
    isPlaying,
    placing,
    fromSeconds: due?.seconds,
    loops: repeatsFile.peek(),
  });
  if (due) due.sentMs = performance.now();
  // A very short track may be over before the answer comes, and no later state would tell.
  if (isPlaying && sound === "file" && presentState().hasEnded) setTimeout(followEndedTrack, 0, stopSound);
}

/** What the page last took from the engine or gave to it, so that nothing is sent back. */
let sharedPositions = "";

function takePositions(positions: Vector3[]): void {
  batch(() => {
    placeAt(positions);
    sharedPositions = JSON.stringify(wantedPlacing());
  });
}

function adopt({ sounds, sound, isPlaying, hasEnded, placing }: EngineState): void {
  const { file } = sounds;
  // Only the page that sent the file has its queue.
  const hasQueue = sound === "file" && sentFile?.file !== undefined && audioFile.peek() === sentFile;
  const goesOn = hasEnded && hasQueue && wantsSound.peek();
  if (
    file &&
    sound === "file" &&
    (isPlaying || !(sentFile ?? audioFile.peek())) &&
    (file.name !== sentFile?.name || audioFile.peek() !== sentFile)
  ) {
    // The engine has the samples, and that is enough to play it again.
    const lengthSeconds = signal(file.seconds ?? Number.POSITIVE_INFINITY);
    sentFile = { ...file, lengthSeconds, open: openNoFile, release: () => undefined };
    showOnly(sentFile);
  }
  batch(() => {
    sourceKind.value = sound;
    wantsSound.value = isPlaying || goesOn === true;
    if (sound !== "built-in") showPlacement(placing && ("bed" in placing ? placing.bed : "source"));
    if (placing && "positions" in placing) takePositions(placing.positions);
  });
  // Once this state has been agreed on, so that what follows is sent.
  if (goesOn) setTimeout(followEndedTrack, 0, stopSound);
}

/** Keeps the source, its placing, and whether it plays, the same here as in the engine. */
export function mirrorSound(rigSettled: () => Promise<void>): () => Promise<void> {
  effect(() => {
    const state = engineState.value;
    if (state && JSON.stringify(state.sounds.own) !== JSON.stringify(ownSound.peek()))
      ownSound.value = state.sounds.own;
    const isHeard = state?.isPlaying && state.sound === sourceKind.value;
    playState.value = !state || !wantsSound.value ? "stopped" : isHeard ? "playing" : "starting";
  });
  effect(() => {
    const placing = wantedPlacing();
    if (!placing || "bed" in placing || playState.value !== "playing") return;
    if (JSON.stringify(placing) === sharedPositions) return;
    sharedPositions = JSON.stringify(placing);
    tell({ type: "sources", ...placing });
  });
  movedElsewhere.subscribe((positions) => positions && takePositions(positions));
  effect(() => {
    const kind = placement.value?.kind;
    if (playState.value === "playing" && (kind === "instruments" || kind === "source"))
      return startCircling();
  });
  return mirror({
    topic: "playback",
    what: "The engine could not play that sound.",
    here: () => [
      [sourceKind.value, numberOf(audioFile.value), placement.value, wantsSound.value],
      sourceKind.value === "built-in" ? pieceGain.value : [seekCount.value, repeatsFile.value],
    ],
    // Positions travel by themselves.
    there: ({ sounds, sound, isPlaying, placing }) => [
      [sound, sounds[sound], isPlaying],
      placing && ("bed" in placing ? placing.bed : placing.positions.length),
    ],
    send,
    // How a sound may be placed depends on the rig.
    fetch: (state) => rigSettled().then(() => () => adopt(state)),
  });
}
