import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { formatLength, parseLength } from "../../ui/units/length.ts";
import { lengthUnit } from "../../ui/units/units.ts";
import { CameraForm } from "./CameraForm.tsx";
import { cameraPlacement, type Placement, parseDegrees, placeCamera } from "./camera.ts";

const LENGTHS = ["In front", "To the left", "Above"];
const ANGLES = [
  { key: "yaw", title: "Turned to its left" },
  { key: "pitch", title: "Tilted up" },
] as const;

/** Metres, where zero and a minus sign are allowed and nothing means zero. NaN if it is no length. */
function parseOffset(text: string): number {
  const size = text.replace(/^[-−]/, "");
  if (/^[0.,]*$/.test(size)) return 0;
  return (size === text ? 1 : -1) * (parseLength(size, lengthUnit.value) ?? Number.NaN);
}

function readPlace(text: (name: string) => string): Placement {
  const [x, y, z] = LENGTHS.map(text).map(parseOffset);
  return {
    position: LENGTHS.some(text) ? [x, y, z] : undefined,
    yaw: parseDegrees(text("yaw")),
    pitch: parseDegrees(text("pitch")),
  };
}

/** Where the camera stands. */
export function CameraPlace({
  listener,
  tracker,
}: {
  listener: number;
  tracker: CameraTracker;
}): JSX.Element {
  const placement = cameraPlacement(listener);
  const unit = lengthUnit.value;
  return (
    <CameraForm
      key={unit}
      action="Set place"
      hint="Most people leave this empty: your seat is where the camera first sees you keep still. To have the same seat on every visit, give the lens's place from between your ears. A minus sign means the other way."
      onSubmit={(text) => placeCamera(listener, tracker, readPlace(text))}
    >
      {LENGTHS.map((title, axis) => (
        <label key={title} class="field">
          <span class="label">{`${title} (${unit})`}</span>
          <input
            type="text"
            name={title}
            autocomplete="off"
            defaultValue={placement.position ? formatLength(placement.position[axis], unit) : ""}
          />
        </label>
      ))}
      {ANGLES.map(({ key, title }) => (
        <label key={key} class="field">
          <span class="label">{title} (°)</span>
          <input
            type="text"
            name={key}
            autocomplete="off"
            placeholder="Faces you"
            defaultValue={String(placement[key] ?? "")}
          />
        </label>
      ))}
    </CameraForm>
  );
}
