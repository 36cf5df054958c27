import { effect, type Signal } from "@preact/signals";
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

const deviceIds: Signal<string>[] = [];

/** A camera follows one face, so each listener has their own. Empty for the browser's default. */
export function cameraDeviceId(listener: number): Signal<string> {
  const topic = listener === 0 ? "cameraDevice" : `cameraDevice.${listener}`;
  deviceIds[listener] ??= storedSignal(topic, "", z.string().parse);
  return deviceIds[listener];
}

/** For each listener: the last camera tracker, and how to stop it keeping up with the settings. */
const started: { tracker: CameraTracker; stopApplyingSettings?: () => void }[] = [];

const deviceOf = (tracker: CameraTracker): string =>
  cameraDeviceId(
    Math.max(
      0,
      started.findIndex((one) => one?.tracker === tracker),
    ),
  ).value;

/** By device, since each camera has its own place and lens. */
const placements = storedSignal<Record<string, Placement>>(
  "cameraPlacements",
  {},
  z.record(z.string(), placementSchema).parse,
);

export const cameraPlacement = (tracker: CameraTracker): Placement =>
  placements.value[deviceOf(tracker)] ?? {};

/** Throws, and stores nothing, if the tracker refuses the change. */
export function placeCamera(tracker: CameraTracker, changes: Placement): void {
  tracker.configure(changes);
  placements.value = {
    ...placements.value,
    [deviceOf(tracker)]: { ...cameraPlacement(tracker), ...changes },
  };
}

const UNPLACED: CameraOptions = { position: undefined, yaw: undefined, pitch: undefined, scale: undefined };

/** The tracker keeps up with the stored settings until another is started. */
export function startCameraTracker(listener: number): CameraTracker {
  const deviceId = cameraDeviceId(listener);
  const tracker = createCameraTracker({ deviceId: deviceId.peek() });
  started[listener]?.stopApplyingSettings?.();
  started[listener] = { tracker };
  started[listener].stopApplyingSettings = effect(() => {
    const defaults = { ...UNPLACED, deviceId: deviceId.value };
    try {
      tracker.configure({ ...defaults, ...cameraPlacement(tracker) });
    } catch {
      // Damaged in storage, so the defaults stand.
      tracker.configure(defaults);
    }
  });
  return tracker;
}
