import { useSignal, useSignalEffect } from "@preact/signals";
import type { AriaAttributes, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { sourceKind } from "../sound/chosen-source.ts";
import { loops, queue } from "../sound/files/playlist.ts";
import { Icon } from "../ui/Icon.tsx";
import { clockText } from "./clock-text.ts";
import { actionOf, keyUseOf } from "./keys.ts";
import { playback, playState } from "./playback.ts";
import { ACTIONS, hasNext, recording, seekCount, seekTo, stopAndRewind } from "./player-actions.ts";

/** Lets the position pass a whole second before it is read. */
const TICK_MARGIN_MS = 30;

function onKeyDown(event: KeyboardEvent): void {
  const action = actionOf(event, keyUseOf(event.target));
  if (!action) return;
  event.preventDefault();
  if (!(event.repeat && action === "toggle")) ACTIONS[action]();
}

/** The player's keys work for as long as the calling component is shown. */
export function usePlayerKeys(): void {
  useEffect(() => {
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
}

/** Read once a second, and only while the sound plays and the page is in sight. */
function useWholeSeconds(): number {
  const whole = useSignal(0);
  useSignalEffect(() => {
    void [seekCount.value, recording.value];
    const isPlaying = playState.value !== "stopped";
    let timer: number | undefined;
    const look = (): void => {
      const seconds = playback.positionSeconds();
      whole.value = Math.floor(seconds);
      clearTimeout(timer);
      if (isPlaying && !document.hidden)
        timer = window.setTimeout(look, 1000 * (1 - (seconds % 1)) + TICK_MARGIN_MS);
    };
    look();
    document.addEventListener("visibilitychange", look);
    return () => {
      clearTimeout(timer);
      document.removeEventListener("visibilitychange", look);
    };
  });
  return whole.value;
}

function SeekBar({ lengthSeconds }: { lengthSeconds: number | undefined }): JSX.Element {
  const dragged = useSignal<number | undefined>(undefined);
  const played = useWholeSeconds();
  const seconds = dragged.value ?? played;
  const length = lengthSeconds === undefined ? "–:––" : clockText(lengthSeconds);
  const letGo = (): void => {
    dragged.value = undefined;
  };
  return (
    <div class="player-position">
      <span aria-hidden="true">{clockText(seconds)}</span>
      <input
        type="range"
        class="seek-bar"
        aria-label="Position"
        aria-valuetext={
          lengthSeconds === undefined ? clockText(seconds) : `${clockText(seconds)} of ${length}`
        }
        disabled={lengthSeconds === undefined}
        min={0}
        max={Math.max(1, Math.floor(lengthSeconds ?? 0))}
        value={seconds}
        onInput={(event) => {
          dragged.value = event.currentTarget.valueAsNumber;
        }}
        onChange={(event) => {
          seekTo(event.currentTarget.valueAsNumber);
          letGo();
        }}
        // A drag that ends where it began is no change.
        onPointerUp={() => setTimeout(letGo)}
        onBlur={letGo}
      />
      <span aria-hidden="true">{length}</span>
    </div>
  );
}

interface IconButtonProps extends AriaAttributes {
  icon: Parameters<typeof Icon>[0]["name"];
  label: string;
  onClick: () => void;
}

const IconButton = ({ icon, label, ...rest }: IconButtonProps): JSX.Element => (
  <button type="button" class="icon-button" data-icon={icon} aria-label={label} title={label} {...rest}>
    <Icon name={icon} />
  </button>
);

/** The Stop button goes when it is pressed, so Play takes the focus. */
function stopFromButton(): void {
  stopAndRewind();
  document.querySelector<HTMLElement>("button.play")?.focus();
}

/** For a file. Play and Pause are the app's main button. */
export function Player(): JSX.Element | null {
  const sound = recording.value;
  if (!sound) return null;
  const isFile = sourceKind.value === "file";
  const { tracks, current } = queue.value;
  return (
    <section class="player stack" aria-label="Player">
      <p class="player-title" aria-live="polite">
        <span title={sound.name}>{sound.name}</span>
        {isFile && current && tracks.length > 1 && (
          <span class="hint">
            {tracks.indexOf(current) + 1} of {tracks.length}
          </span>
        )}
      </p>
      <SeekBar lengthSeconds={sound.seconds} />
      <div class="player-buttons">
        <IconButton
          icon="previous"
          label="Previous"
          aria-keyshortcuts="Shift+ArrowLeft"
          onClick={ACTIONS.previous}
        />
        <IconButton
          icon="next"
          label="Next"
          aria-keyshortcuts="Shift+ArrowRight"
          aria-disabled={!hasNext.value}
          onClick={ACTIONS.next}
        />
        {playState.value === "playing" && <IconButton icon="stop" label="Stop" onClick={stopFromButton} />}
        {isFile && (
          <button
            type="button"
            class="player-loop"
            aria-pressed={loops.value}
            onClick={() => {
              loops.value = !loops.value;
            }}
          >
            <Icon name="loop" />
            Loop
          </button>
        )}
      </div>
    </section>
  );
}
