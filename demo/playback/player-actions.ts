// What the player's buttons, the keyboard and the media keys do.
import { computed, signal } from "@preact/signals";
import { audioFile, ownSound, sourceKind } from "../sound/chosen-source.ts";
import { goTo, queue, trackBeside } from "../sound/files/playlist.ts";
import type { KeyAction } from "./keys.ts";
import { MAX_VOLUME_PERCENT, volumePercent } from "./levels.ts";
import { play, playback, playState, stop } from "./playback.ts";

const STEP_SECONDS = 5;
const STEP_PERCENT = 5;
/** Later in a track than this, Previous goes to its start. */
const RESTART_AFTER_SECONDS = 3;
/** A seek stops short of the end, where a file player would start again by itself. */
const END_MARGIN_SECONDS = 0.05;

/** The chosen sound, if it is one that can be paused. Its length may not be known. */
export const recording = computed((): { name: string; seconds?: number | undefined } | undefined => {
  if (sourceKind.value === "own") return ownSound.value?.seconds ? ownSound.value : undefined;
  const file = sourceKind.value === "file" ? audioFile.value : undefined;
  const seconds = file?.lengthSeconds.value;
  return file && { name: file.name, seconds: Number.isFinite(seconds) ? seconds : undefined };
});

/** Counts seeks, so that whatever shows the position can look again. */
export const seekCount = signal(0);

export function seekTo(seconds: number): void {
  if (!recording.peek()) return;
  const lastSeconds = (recording.peek()?.seconds ?? Number.POSITIVE_INFINITY) - END_MARGIN_SECONDS;
  playback.seek(Math.max(0, Math.min(lastSeconds, seconds)));
  seekCount.value++;
}

export const seekBy = (seconds: number): void => seekTo(playback.positionSeconds() + seconds);

export function stopAndRewind(): void {
  stop();
  seekTo(0);
}

const hasQueue = computed(() => sourceKind.value === "file" && queue.value.tracks.length > 1);
export const hasNext = computed(() => hasQueue.value && trackBeside(1) !== undefined);

function previous(): void {
  const track = hasQueue.peek() ? trackBeside(-1) : undefined;
  if (track && playback.positionSeconds() < RESTART_AFTER_SECONDS) void goTo(track, -1);
  else seekTo(0);
}

function turnVolume(percent: number): void {
  volumePercent.value = Math.max(0, Math.min(MAX_VOLUME_PERCENT, volumePercent.peek() + percent));
}

export const ACTIONS: Record<KeyAction, () => void> = {
  toggle: () => void (playState.peek() === "stopped" ? play() : stop()),
  back: () => seekBy(-STEP_SECONDS),
  forward: () => seekBy(STEP_SECONDS),
  previous,
  next: () => void (hasNext.peek() && goTo(trackBeside(1))),
  louder: () => turnVolume(STEP_PERCENT),
  quieter: () => turnVolume(-STEP_PERCENT),
};
