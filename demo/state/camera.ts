import { effect } from "@preact/signals";
import { type CameraOptions, type CameraTracker, createCameraTracker } from "earfield/tracking";
import * as z from "zod";
import { storedSignal } from "./stored.ts";

const placementSchema = z.object({
  position: z.tuple([z.number(), z.number(), z.number()]).readonly().optional(),
  yaw: z.number().optional(),
  pitch: z.number().optional(),
  scale: z.number().optional(),
});
export type Placement = z.infer<typeof placementSchema>;

/** Empty for the browser's default. */
export const cameraDeviceId = storedSignal("cameraDevice", "", z.string().parse);

/** By device, since each camera has its own place and lens. */
const placements = storedSignal<Record<string, Placement>>(
  "cameraPlacements",
  {},
  z.record(z.string(), placementSchema).parse,
);

export const cameraPlacement = (): Placement => placements.value[cameraDeviceId.value] ?? {};

/** Throws, and stores nothing, if the tracker refuses the change. */
export function placeCamera(tracker: CameraTracker, changes: Placement): void {
  tracker.configure(changes);
  placements.value = { ...placements.value, [cameraDeviceId.value]: { ...cameraPlacement(), ...changes } };
}

const UNPLACED: CameraOptions = { position: undefined, yaw: undefined, pitch: undefined, scale: undefined };

let stopApplyingSettings: (() => void) | undefined;

/** The tracker keeps up with the stored settings until another is started. */
export function startCameraTracker(): CameraTracker {
  const tracker = createCameraTracker({ deviceId: cameraDeviceId.peek() });
  stopApplyingSettings?.();
  stopApplyingSettings = effect(() => {
    const defaults = { ...UNPLACED, deviceId: cameraDeviceId.value };
    try {
      tracker.configure({ ...defaults, ...cameraPlacement() });
    } catch {
      // Damaged in storage, so the defaults stand.
      tracker.configure(defaults);
    }
  });
  return tracker;
}
