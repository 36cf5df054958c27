import { useSignal } from "@preact/signals";
import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { cameraPlacement, placeCamera } from "../state/camera.ts";
import { formatLength, parseLength } from "../state/length.ts";
import { toProblem } from "../state/problems.ts";
import { lengthUnit } from "../state/units.ts";

/** Calibrates the camera's sense of distance from one measured length. */
export function CameraScale({ tracker }: { tracker: CameraTracker }): JSX.Element {
  const fault = useSignal("");
  const { scale } = cameraPlacement(tracker);
  const unit = lengthUnit.value;

  const calibrate = (form: HTMLFormElement): void => {
    const metres = parseLength(String(new FormData(form).get("distance")), unit);
    if (metres === undefined) {
      fault.value = `The distance must be a number above zero, such as ${formatLength(0.6, unit)}.`;
      return;
    }
    try {
      placeCamera(tracker, { scale: tracker.calibrate(metres) });
      fault.value = "";
    } catch (error) {
      fault.value = toProblem(error, "").cure;
    }
  };

  return (
    <form
      class="camera-form"
      onSubmit={(event) => {
        event.preventDefault();
        calibrate(event.currentTarget);
      }}
    >
      <div class="camera-fields">
        <label class="field">
          <span class="label">Lens to ears ({unit})</span>
          <input type="text" name="distance" inputMode="decimal" autocomplete="off" />
        </label>
        <button type="submit">Calibrate</button>
      </div>
      {fault.value ? (
        <p key="fault" class="camera-fault" role="alert">
          {fault.value}
        </p>
      ) : (
        <p class="hint" aria-live="polite">
          {scale === undefined
            ? "Measure how far your ears are from the lens, and keep still while you calibrate."
            : `Calibrated: distances are scaled by ${scale.toFixed(2)}.`}
        </p>
      )}
    </form>
  );
}
