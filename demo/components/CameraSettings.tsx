import "./CameraSettings.css";
import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { cameraDeviceId } from "../state/camera.ts";
import { CameraPlace } from "./CameraPlace.tsx";
import { CameraPreview } from "./CameraPreview.tsx";
import { CameraScale } from "./CameraScale.tsx";
import { DeviceSelect } from "./DeviceSelect.tsx";

export function CameraSettings({
  listener,
  tracker,
}: {
  listener: number;
  tracker?: CameraTracker;
}): JSX.Element {
  const deviceId = cameraDeviceId(listener);
  return (
    <div class="camera-settings">
      <div class="camera-view">
        <CameraPreview tracker={tracker} />
        <div class="field">
          <DeviceSelect label="Which camera" kind="videoinput" deviceId={deviceId} />
          <p class="hint">
            The picture never leaves this computer.
            {listener > 0 && " Each listener needs a camera of their own."}
          </p>
        </div>
      </div>
      {tracker && (
        <details key={deviceId.value}>
          <summary>Camera place and scale</summary>
          <CameraPlace tracker={tracker} />
          <CameraScale tracker={tracker} />
        </details>
      )}
    </div>
  );
}
