import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { refreshDevices } from "../../devices/devices.ts";

const POLL_MS = 250;

export function CameraPreview({ tracker }: { tracker: CameraTracker }): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  useEffect(() => {
    const show = (): void => {
      const stream = tracker.stream ?? null;
      if (!video.current || video.current.srcObject === stream) return;
      video.current.srcObject = stream;
      // Browsers name cameras only once one is open.
      void refreshDevices();
    };
    show();
    const timer = setInterval(show, POLL_MS);
    return () => clearInterval(timer);
  }, [tracker]);
  return <video ref={video} class="camera-preview" aria-label="Camera preview" autoplay muted playsInline />;
}
