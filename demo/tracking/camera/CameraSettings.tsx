import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { DeviceSelect } from "../../devices/DeviceSelect.tsx";
import { CameraPlace } from "./CameraPlace.tsx";
import { CameraScale } from "./CameraScale.tsx";
import { cameraDeviceId } from "./camera.ts";

export function CameraSettings({
  listener,
  tracker,
}: {
  listener: number;
  tracker?: CameraTracker;
}): JSX.Element {
  const deviceId = cameraDeviceId(listener);
  return (
    <>
      <DeviceSelect label="Which camera" kind="videoinput" deviceId={deviceId} />
      {listener > 0 && <p class="hint">Each listener needs a camera of their own.</p>}
      {tracker && (
        <details key={deviceId.value}>
          <summary>Camera place and scale</summary>
          <div class="stack">
            <CameraPlace listener={listener} tracker={tracker} />
            <CameraScale listener={listener} tracker={tracker} />
          </div>
        </details>
      )}
    </>
  );
}
