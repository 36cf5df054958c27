import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { ProblemError } from "../../problems/problems.ts";
import { formatLength, parseLength } from "../../ui/units/length.ts";
import { lengthUnit } from "../../ui/units/units.ts";
import { CameraForm } from "./CameraForm.tsx";
import { cameraPlacement, placeCamera } from "./camera.ts";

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
