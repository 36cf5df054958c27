import type { JSX } from "preact";
import { rig } from "../rig/rig.ts";
import { applyMeasurement, dropMeasurement, fitsLayout, inUse, isWiredAlike, kept, titleOf } from "./kept.ts";

/** Says whether the filters come from a measurement, and turns that on and off. */
export function MeasurementNote(): JSX.Element | null {
  if (rig.value.measured !== undefined) {
    const isRewired = inUse.value && !isWiredAlike(inUse.value.rig, rig.value);
    return (
      <div class="field">
        <p class="hint">The filters are made from your measurement, {titleOf(rig.value)}.</p>
        {isRewired && (
          <p class="fault">The speakers or their wiring have changed since it was made. Measure again.</p>
        )}
        <button type="button" onClick={dropMeasurement}>
          Stop using the measurement
        </button>
      </div>
    );
  }
  const fitting = kept.value.find(fitsLayout);
  if (!fitting) return null;
  return (
    <div class="field">
      <p class="hint">Your measurement of this layout, {titleOf(fitting.rig)}, is not in use.</p>
      <button type="button" onClick={() => applyMeasurement(fitting)}>
        Use the measurement
      </button>
    </div>
  );
}
