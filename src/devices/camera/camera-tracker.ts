import { CameraHead } from "../../tracking/camera/camera-head.ts";
import type { CameraSight } from "../../tracking/camera/camera-sight.ts";
import type { CameraPlacement } from "../../tracking/camera/placement.ts";
import { createTracker } from "../../tracking/create-tracker.ts";
import type { Tracker } from "../../tracking/tracker.ts";
import { runCamera } from "./camera-session.ts";

/** Sideways, which is the error that spoils cancellation: the rms over the rendered clips of bench/camera.bench.ts. */
const ERROR_METRES = 0.007;

export interface CameraOptions extends CameraPlacement {
  /** As `enumerateDevices` lists it. The browser's default camera otherwise. */
  deviceId?: string;
  /** A folder that serves the package's dist/generated/face-model, for bundlers that leave it behind. */
  assetsUrl?: string;
}

export interface CameraTracker extends Tracker {
  /** For a preview. Undefined while no camera is open, and a new stream each time one opens. */
  readonly stream: MediaStream | undefined;
  /** The latest frame, for a preview. Undefined until one has been looked at. */
  readonly sight: CameraSight | undefined;
  /** Changes the options named. `undefined` restores a default. */
  configure(changes: CameraOptions): void;
  /** Sets the scale from the present distance between the lens and the ears, and returns it to be stored. */
  calibrate(distanceMetres: number): number;
}

/** Follows a head with a webcam. Returns at once: `state` and `message` say how it is getting on. */
export function createCameraTracker(initial: CameraOptions = {}): CameraTracker {
  const head = new CameraHead(initial);
  let options = { ...initial };
  let stream: MediaStream | undefined;
  let wasRecentred = false;
  let reopen: (() => void) | undefined;

  const tracker = createTracker({
    errorMetres: ERROR_METRES,
    start(sink) {
      let release: (() => void) | undefined;
      reopen = () => {
        release?.();
        release = runCamera(options, {
          status: (state, message) => sink.status(state, message),
          face: (frame, captureTimeMs) => head.see(frame, captureTimeMs, sink),
          choosesAgain() {
            const answer = wasRecentred;
            wasRecentred = false;
            return answer;
          },
          stream(opened) {
            wasRecentred = false;
            stream = opened;
            head.interrupt();
          },
        });
      };
      reopen();
      return () => {
        reopen = undefined;
        release?.();
      };
    },
  });

  const configure = (changes: CameraOptions): void => {
    const [before, next] = [options, { ...options, ...changes }];
    head.place(next);
    options = next;
    const isAnotherCamera = before.deviceId !== next.deviceId;
    if (isAnotherCamera) head.interrupt(true);
    if (isAnotherCamera || before.assetsUrl !== next.assetsUrl) reopen?.();
  };
  const additions: Pick<CameraTracker, "configure" | "calibrate" | "recentre"> = {
    configure,
    calibrate(distanceMetres) {
      const scale = head.scaleFor(distanceMetres);
      configure({ scale });
      return scale;
    },
    recentre() {
      head.recentre();
      wasRecentred = true;
    },
  };
  return Object.defineProperties(Object.assign(tracker, additions), {
    stream: { get: () => stream, enumerable: true },
    sight: { get: () => head.sight, enumerable: true },
  }) as CameraTracker;
}
