import type { TrackerAxis } from "earfield/tracking";
import type { JSX } from "preact";
import { Checkbox } from "../ui/Checkbox.tsx";
import { NumberField } from "../ui/NumberField.tsx";
import type { HeadTracking } from "./tracking.ts";
import { AXES, adjustmentsOf, MAX_DELAY_MS } from "./tracking-settings.ts";

export const AXIS_TITLES: Record<TrackerAxis, string> = {
  x: "Forward (x)",
  y: "Sideways (y)",
  z: "Up (z)",
  yaw: "Turn (yaw)",
  pitch: "Nod (pitch)",
  roll: "Tilt (roll)",
};

export function TrackerAdjustments({ tracking }: { tracking: HeadTracking }): JSX.Element {
  const { inverted, extraDelayMs } = adjustmentsOf(tracking.settings.value);
  return (
    <details>
      <summary>Directions and delay</summary>
      <div class="stack">
        <fieldset>
          <legend class="label">Invert what moves the wrong way</legend>
          <div class="tracking-axes">
            {AXES.map((axis) => (
              <Checkbox
                key={axis}
                label={AXIS_TITLES[axis]}
                isChecked={inverted[axis] ?? false}
                onChange={(isOn) => tracking.adjust({ inverted: { ...inverted, [axis]: isOn } })}
              />
            ))}
          </div>
        </fieldset>
        <NumberField
          label="Extra delay (ms)"
          value={extraDelayMs}
          range={[0, MAX_DELAY_MS]}
          onChange={(delayMs = 0) => tracking.adjust({ extraDelayMs: delayMs })}
        />
        <p class="hint">
          If the sound trails behind your head, raise this, and earfield predicts your movement further ahead.
        </p>
      </div>
    </details>
  );
}
