import type { JSX } from "preact";
import { Choice } from "../ui/Choice.tsx";
import { Icon } from "../ui/Icon.tsx";
import { isBypassed, MAX_VOLUME_PERCENT, volumeGain, volumePercent } from "./levels.ts";
import { usePlayerKeys } from "./Player.tsx";
import { play, playState, stop } from "./playback.ts";
import { recording } from "./player-actions.ts";

const BUTTON_TITLES = { stopped: "Play", starting: "Starting…", playing: "Stop" };
const MODES = [
  { value: "on", title: "Effect on" },
  { value: "bypass", title: "Plain stereo" },
];

/** A file is paused, and any other sound is stopped. */
export function PlayButton(): JSX.Element {
  usePlayerKeys();
  const isStopped = playState.value === "stopped";
  const pauses = playState.value === "playing" && recording.value !== undefined;
  return (
    <button type="button" class="play main-action" onClick={isStopped ? play : stop}>
      <Icon name={isStopped ? "play" : pauses ? "pause" : "stop"} />
      {pauses ? "Pause" : BUTTON_TITLES[playState.value]}
    </button>
  );
}

/** For a view with no transport of its own, while the sound plays on. */
export function FloatingStop(): JSX.Element | null {
  if (playState.value === "stopped") return null;
  return (
    <button type="button" class="floating-stop main-action" onClick={stop}>
      <Icon name="stop" />
      Stop the sound
    </button>
  );
}

export function EffectSwitch(): JSX.Element {
  return (
    <Choice
      label="Compare"
      isLabelHidden
      options={MODES}
      value={isBypassed.value ? "bypass" : "on"}
      onChange={(mode) => {
        isBypassed.value = mode === "bypass";
      }}
    />
  );
}

export function Volume({ showsDecibels }: { showsDecibels?: boolean }): JSX.Element {
  const levelDb = Math.round(20 * Math.log10(volumeGain.value));
  const level = Number.isFinite(levelDb) ? `${levelDb > 0 ? "+" : ""}${levelDb} dB`.replace("-", "−") : "Off";
  return (
    <label class="slider">
      <span class="label">Volume</span>
      <input
        type="range"
        min={0}
        max={MAX_VOLUME_PERCENT}
        aria-valuetext={level}
        value={volumePercent.value}
        onInput={(event) => {
          volumePercent.value = event.currentTarget.valueAsNumber;
        }}
      />
      {showsDecibels && (
        <span class="volume-level hint" aria-hidden="true">
          {level}
        </span>
      )}
    </label>
  );
}

export function Transport(): JSX.Element {
  return (
    <div class="transport row">
      <PlayButton />
      <EffectSwitch />
      <Volume showsDecibels />
    </div>
  );
}
