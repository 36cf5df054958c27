import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { cameraPlacement, placeCamera } from "../../state/camera.ts";
import { formatLength, parseLength } from "../../state/length.ts";
import { ProblemError } from "../../state/problems.ts";
import { lengthUnit } from "../../state/units.ts";
import { CameraForm } from "./CameraForm.tsx";

/** Calibrates the camera's sense of distance from one measured length. */
export function CameraScale({
  listener,
  tracker,
}: {
  listener: number;
  tracker: CameraTracker;
}): JSX.Element {
  const { scale } = cameraPlacement(listener);
  const unit = lengthUnit.value;
  const calibrate = (text: (name: string) => string): void => {
    const metres = parseLength(text("distance"), unit);
    if (metres === undefined) {
      throw new ProblemError({
        what: "The camera could not be calibrated.",
        cure: `The distance must be a number above zero, such as ${formatLength(0.6, unit)}.`,
      });
    }
    placeCamera(listener, tracker, { scale: tracker.calibrate(metres) });
  };
  const hint =
    scale === undefined
      ? "Measure how far your ears are from the lens, and keep still while you calibrate."
      : `Calibrated: distances are scaled by ${scale.toFixed(2)}.`;
  return (
    <CameraForm action="Calibrate" hint={hint} onSubmit={calibrate}>
      <label class="field">
        <span class="label">Lens to ears ({unit})</span>
        <input type="text" name="distance" inputMode="decimal" autocomplete="off" />
      </label>
    </CameraForm>
  );
}
