import { batch, effect, signal } from "@preact/signals";
import type { Vector3 } from "earfield";
import type { EngineState, RemotePlacing, SoundId } from "../../src/engine/remote-protocol.ts";
import { playState } from "../playback/playback-state.ts";
import type { AudioFile } from "../sound/audio-file.ts";
import { INSTRUMENTS, renderBuiltIn } from "../sound/built-in.ts";
import { audioFile, openNoFile, ownSound, sourceKind } from "../sound/chosen-source.ts";
import { placeAt, sourcePositions, startCircling } from "../sound/placing/placed-source.ts";
import { takesChannels } from "../sound/placing/placement.ts";
import { fileChannels, placement, showPlacement } from "../sound/placing/play-as.ts";
import { bytesOf, decodeFile, shapeOf, withChannels } from "./clips.ts";
import { ask, engineState, movedElsewhere, presentState, tell } from "./engine-link.ts";
import { mirror } from "./mirror.ts";

export const wantsSound = signal(false);

/** Counts the files chosen here, since two may have one name. */
let fileCount = 0;
const fileNumbers = new WeakMap<AudioFile, number>();
/** The page's file that the engine has. */
let sentFile: AudioFile | undefined;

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
  if (sounds[sound]?.channels === channels && (!file || file === sentFile)) return;
  const whole = await (file ? decodeFile(file, sampleRate) : renderBuiltIn(sampleRate));
  const clip = await withChannels(whole, channels);
  await ask({ type: "clip", sound, name: file?.name ?? "Demo", ...shapeOf(clip) }, bytesOf(clip));
  sentFile = file ?? sentFile;
}

async function send(): Promise<void> {
  const sound = sourceKind.peek() as SoundId;
  const placing = wantedPlacing();
  const isPlaying = wantsSound.peek() && (sound !== "file" || audioFile.peek() !== undefined);
  wantsSound.value = isPlaying;
  if (isPlaying && sound !== "own") await upload(sound);
  await ask({ type: "sound", sound, isPlaying, placing });
}

/** What the page last took from the engine or gave to it, so that nothing is sent back. */
let sharedPositions = "";

function takePositions(positions: Vector3[]): void {
  batch(() => {
    placeAt(positions);
    sharedPositions = JSON.stringify(wantedPlacing());
  });
}

function adopt({ sounds, sound, isPlaying, placing }: EngineState): void {
  const { file } = sounds;
  if (
    file &&
    sound === "file" &&
    isPlaying &&
    (file.name !== sentFile?.name || audioFile.peek() !== sentFile)
  ) {
    // The engine has the samples, and that is enough to play it again.
    sentFile = { ...file, open: openNoFile, release: () => undefined };
    audioFile.value = sentFile;
  }
  batch(() => {
    sourceKind.value = sound;
    wantsSound.value = isPlaying;
    if (sound !== "built-in") showPlacement(placing && ("bed" in placing ? placing.bed : "source"));
    if (placing && "positions" in placing) takePositions(placing.positions);
  });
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
    here: () => [sourceKind.value, numberOf(audioFile.value), placement.value, wantsSound.value],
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
