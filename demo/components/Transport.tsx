import "./Transport.css";
import type { JSX } from "preact";
import { isBypassed, MAX_VOLUME_PERCENT, volumeGain, volumePercent } from "../state/levels.ts";
import { play, playState, stop } from "../state/playback.ts";
import { Choice } from "./Choice.tsx";

const BUTTON_TITLES = { stopped: "Play", starting: "Starting…", playing: "Stop" };
const MODES = [
  { value: "on", title: "Effect on" },
  { value: "bypass", title: "Plain stereo" },
];

export function Transport(): JSX.Element {
  const isStopped = playState.value === "stopped";
  const levelDb = Math.round(20 * Math.log10(volumeGain.value));
  const level = Number.isFinite(levelDb) ? `${levelDb > 0 ? "+" : ""}${levelDb} dB`.replace("-", "−") : "Off";
  return (
    <div class="transport">
      <button type="button" class="transport-play" onClick={isStopped ? play : stop}>
        <svg viewBox="0 0 16 16" aria-hidden="true">
          <path d={isStopped ? "M4 2.5v11l9-5.5z" : "M3.5 3.5h9v9h-9z"} />
        </svg>
        {BUTTON_TITLES[playState.value]}
      </button>
      <Choice
        label="Compare"
        isLabelHidden
        options={MODES}
        value={isBypassed.value ? "bypass" : "on"}
        onChange={(mode) => {
          isBypassed.value = mode === "bypass";
        }}
      />
      <label class="transport-volume">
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
        <span class="transport-level hint" aria-hidden="true">
          {level}
        </span>
      </label>
    </div>
  );
}
