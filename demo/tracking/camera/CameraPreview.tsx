import type { CameraTracker } from "earfield/tracking";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { refreshDevices } from "../../devices/devices.ts";
import { drawSight } from "./draw-sight.ts";

/** Slower than the camera, to leave the processor to the tracker and the sound. */
const DRAW_EVERY_MS = 100;

/** Draws while the canvas is in view, until the returned function is called. */
function keepDrawing(canvas: HTMLCanvasElement, tracker: CameraTracker): () => void {
  const video = Object.assign(document.createElement("video"), { muted: true, playsInline: true });
  let isInView = false;
  let opened: MediaStream | undefined;
  const observer = new IntersectionObserver((entries) => {
    isInView = entries[entries.length - 1].isIntersecting;
  });
  observer.observe(canvas);
  const timer = setInterval(() => {
    // Browsers name cameras only once one is open.
    if (tracker.stream && tracker.stream !== opened) void refreshDevices();
    opened = tracker.stream;
    const shown = (isInView && !document.hidden && opened) || null;
    if (video.srcObject !== shown) {
      video.srcObject = shown;
      // Muted video may always play; this rejects only when the stream is taken away first.
      if (shown) video.play().catch(() => {});
      else canvas.getContext("2d")?.clearRect(0, 0, canvas.width, canvas.height);
    }
    if (shown) drawSight(canvas, video, tracker.sight);
  }, DRAW_EVERY_MS);
  return () => {
    clearInterval(timer);
    observer.disconnect();
    video.srcObject = null;
  };
}

export function CameraPreview({ tracker }: { tracker: CameraTracker }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => (canvas.current ? keepDrawing(canvas.current, tracker) : undefined), [tracker]);
  return (
    <canvas
      ref={canvas}
      class="camera-preview"
      width={256}
      height={192}
      role="img"
      aria-label="The camera's picture, with a box around the face that is followed"
    />
  );
}
