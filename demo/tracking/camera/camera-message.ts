import type { CameraTracker } from "earfield/tracking";

const ADVICE = {
  dark: "The light is poor. Put more light on your face.",
  edge: "Your face is at the edge of the picture. Turn the camera towards you.",
};

/** What to tell someone who is looking at the preview. */
export function cameraMessage({ state, message, sight }: CameraTracker): string {
  const advice = sight?.hint && ADVICE[sight.hint];
  if (state === "tracking") return advice ?? "The picture never leaves this device.";
  return message;
}
