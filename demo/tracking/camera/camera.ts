import { effect, type Signal } from "@preact/signals";
import { type CameraOptions, type CameraTracker, createCameraTracker } from "earfield/tracking";
import * as z from "zod";
import { storedSignal } from "../../storage/stored.ts";

const placementSchema = z.object({
  position: z.tuple([z.number(), z.number(), z.number()]).readonly().optional(),
  yaw: z.number().optional(),
  pitch: z.number().optional(),
  scale: z.number().optional(),
  diagonalDeg: z.number().optional(),
  /** The user would rather keep the estimated lens, and is not asked again. */
  isLensDeclined: z.boolean().optional(),
});
export type Placement = z.infer<typeof placementSchema>;

/** Undefined for an empty field, and NaN for what is no angle. */
export const parseDegrees = (text: string): number | undefined =>
  text
    ? Number(
        text
          .replace("−", "-")
          .replace(",", ".")
          .replace(/[°º]$|deg(rees)?$/i, "") || Number.NaN,
      )
    : undefined;

const deviceIds: Signal<string>[] = [];

/** A camera follows one face, so each listener has their own. Empty for the browser's default. */
export function cameraDeviceId(listener: number): Signal<string> {
  const topic = listener === 0 ? "cameraDevice" : `cameraDevice.${listener}`;
  deviceIds[listener] ??= storedSignal(topic, "", z.string().parse);
  return deviceIds[listener];
}

/** By device, since each camera has its own place and lens. */
const placements = storedSignal<Record<string, Placement>>(
  "cameraPlacements",
  {},
  z.record(z.string(), placementSchema).parse,
);

export const cameraPlacement = (listener: number): Placement =>
  placements.value[cameraDeviceId(listener).value] ?? {};

/** Throws, and stores nothing, if the tracker refuses the change. */
export function placeCamera(listener: number, tracker: CameraTracker, changes: Placement): void {
  tracker.configure(changes);
  placements.value = {
    ...placements.value,
    [cameraDeviceId(listener).value]: { ...cameraPlacement(listener), ...changes },
  };
}

const UNPLACED: CameraOptions = {
  position: undefined,
  yaw: undefined,
  pitch: undefined,
  scale: undefined,
  diagonalDeg: undefined,
};

/** For each listener's last camera tracker. */
const stopApplyingSettings: (() => void)[] = [];

/** The tracker keeps up with the stored settings until another is started. */
export function startCameraTracker(listener: number): CameraTracker {
  const deviceId = cameraDeviceId(listener);
  const tracker = createCameraTracker({ deviceId: deviceId.peek() });
  stopApplyingSettings[listener]?.();
  stopApplyingSettings[listener] = effect(() => {
    const defaults = { ...UNPLACED, deviceId: deviceId.value };
    try {
      tracker.configure({ ...defaults, ...cameraPlacement(listener) });
    } catch {
      // Damaged in storage, so the defaults stand.
      tracker.configure(defaults);
    }
  });
  return tracker;
}
