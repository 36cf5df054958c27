import { computed, effect, untracked } from "@preact/signals";
import { isRemote } from "../remote/mode.ts";
import { sourceKind } from "../sound/chosen-source.ts";
import { outputContext } from "./engine.ts";
import { play, playback, playState, stop } from "./playback.ts";
import { ACTIONS, hasNext, recording, seekCount, seekTo, stopAndRewind } from "./player-actions.ts";

/** Chromium takes anything shorter than five seconds for a notification. */
const SILENCE = { seconds: 10, sampleRate: 8000 };

/** A browser may give the media keys only to a page that plays a media element, so this stands in where there is none. */
function createSilence(): HTMLAudioElement {
  const { seconds, sampleRate } = SILENCE;
  const bytes = 2 * seconds * sampleRate;
  const words = (...values: number[]): Uint32Array<ArrayBuffer> => Uint32Array.from(values);
  // PCM in one channel, then two bytes of 16 bits to a frame.
  const format = words(16, 0x1_0001, sampleRate, 2 * sampleRate, 0x10_0002);
  const wav = ["RIFF", words(36 + bytes), "WAVEfmt ", format, "data", words(bytes), new Uint8Array(bytes)];
  const element = new Audio(URL.createObjectURL(new Blob(wav, { type: "audio/wav" })));
  element.loop = true;
  // Held by a context that never reads it, it opens no second stream to the device, which would cost 3% of a core.
  const context = outputContext() ?? new AudioContext();
  context.createMediaElementSource(element);
  if (context !== outputContext()) void context.suspend();
  return element;
}

/** Undefined for a live sound, whose own player should have the keys. */
const title = computed(() => (sourceKind.value === "built-in" ? "Demo" : recording.value?.name));

/** Shows the sound in the system's media controls, and obeys them. */
export function followMediaKeys(): void {
  const session = navigator.mediaSession;
  if (!session) return;
  const handle = (action: MediaSessionAction, isOffered: boolean, handler: MediaSessionActionHandler): void =>
    session.setActionHandler(action, isOffered ? handler : null);
  effect(() => {
    const [isOurs, canSeek] = [title.value !== undefined, recording.value !== undefined];
    session.metadata = isOurs ? new MediaMetadata({ title: title.value, artist: "earfield" }) : null;
    handle("play", isOurs, () => playState.peek() === "stopped" && play());
    handle("pause", isOurs, stop);
    handle("stop", isOurs, stopAndRewind);
    handle("previoustrack", canSeek, ACTIONS.previous);
    handle("nexttrack", hasNext.value, ACTIONS.next);
    handle("seekbackward", canSeek, ACTIONS.back);
    handle("seekforward", canSeek, ACTIONS.forward);
    handle("seekto", canSeek, ({ seekTime = 0 }) => seekTo(seekTime));
  });
  effect(() => {
    void seekCount.value;
    session.playbackState =
      title.value === undefined ? "none" : playState.value === "stopped" ? "paused" : "playing";
    const duration = recording.value?.seconds;
    const position = untracked(playback.positionSeconds);
    session.setPositionState(duration ? { duration, position: Math.min(duration, position) } : undefined);
  });
  let silence: HTMLAudioElement | undefined;
  effect(() => {
    const hasElement = !isRemote && sourceKind.value === "file";
    if (playState.value !== "playing" || title.value === undefined || hasElement) return silence?.pause();
    silence ??= createSilence();
    // A remote control that has not been touched may not play, and so does without the keys.
    silence.play().catch(() => undefined);
  });
}
