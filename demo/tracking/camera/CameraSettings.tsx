import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { DeviceSelect } from "../../devices/DeviceSelect.tsx";
import { CameraLens } from "./CameraLens.tsx";
import { CameraPlace } from "./CameraPlace.tsx";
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
        <div key={deviceId.value}>
          <details>
            <summary>Camera's lens (optional)</summary>
            <CameraLens listener={listener} tracker={tracker} />
          </details>
          <details>
            <summary>Camera's place (optional)</summary>
            <CameraPlace listener={listener} tracker={tracker} />
          </details>
        </div>
      )}
    </>
  );
}
