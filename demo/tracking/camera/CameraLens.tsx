import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { ProblemError } from "../../problems/problems.ts";
import { formatLength, parseLength } from "../../ui/units/length.ts";
import { lengthUnit } from "../../ui/units/units.ts";
import { CameraForm } from "./CameraForm.tsx";
import { cameraPlacement, type Placement, parseDegrees, placeCamera } from "./camera.ts";

interface LensProps {
  listener: number;
  tracker: CameraTracker;
}

/** A measured distance is the better of the two, since it also allows for the size of the face. */
function readLens(text: (name: string) => string, tracker: CameraTracker): Placement {
  if (!text("distance")) return { diagonalDeg: parseDegrees(text("view")), scale: undefined };
  const unit = lengthUnit.value;
  const metres = parseLength(text("distance"), unit);
  if (metres === undefined) {
    throw new ProblemError({
      what: "The camera could not be calibrated.",
      cure: `The distance must be a number above zero, such as ${formatLength(0.6, unit)}.`,
    });
  }
  return { diagonalDeg: undefined, scale: tracker.calibrate(metres) };
}

function describeLens({ diagonalDeg, scale }: Placement): string {
  const undo = "To have it estimated again, save with both fields empty.";
  if (scale !== undefined) return `The lens is known from the distance that you measured. ${undo}`;
  if (diagonalDeg !== undefined) return `The lens is known from its field of view. ${undo}`;
  return "earfield estimates how wide this camera sees. It follows you forwards and back more exactly if you give the field of view from the camera's box, or how far your ears are from the camera now.";
}

export function CameraLens({ listener, tracker }: LensProps): JSX.Element {
  const placement = cameraPlacement(listener);
  return (
    <CameraForm
      key={`${placement.diagonalDeg} ${placement.scale}`}
      action="Save lens"
      hint={describeLens(placement)}
      onSubmit={(text) => placeCamera(listener, tracker, readLens(text, tracker))}
    >
      <label class="field">
        <span class="label">Field of view (°)</span>
        <input
          type="text"
          name="view"
          inputMode="decimal"
          autocomplete="off"
          defaultValue={String(placement.diagonalDeg ?? "")}
        />
      </label>
      <label class="field">
        <span class="label">Or distance ({lengthUnit.value})</span>
        <input type="text" name="distance" inputMode="decimal" autocomplete="off" />
      </label>
    </CameraForm>
  );
}

/** Stands beside the preview until it has been answered or declined for this camera. */
export function LensQuestion({ listener, tracker }: LensProps): JSX.Element | null {
  const { diagonalDeg, scale, isLensDeclined } = cameraPlacement(listener);
  if (diagonalDeg !== undefined || scale !== undefined || isLensDeclined) return null;
  return (
    <details class="lens-question">
      <summary>Optional: how wide does this camera see?</summary>
      <div class="stack">
        <CameraLens listener={listener} tracker={tracker} />
        <button type="button" onClick={() => placeCamera(listener, tracker, { isLensDeclined: true })}>
          Keep the estimate
        </button>
      </div>
    </details>
  );
}
