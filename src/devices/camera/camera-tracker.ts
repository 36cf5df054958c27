import { EarfieldError } from "../../errors.ts";
import { isFinitePose, type Pose } from "../../geometry/pose.ts";
import type { CameraSight } from "../../tracking/camera/camera-sight.ts";
import {
  type CameraPlacement,
  checkPlacement,
  headPose,
  RecentSightings,
  scaleForDistance,
  toSighting,
} from "../../tracking/camera-geometry.ts";
import { createTracker } from "../../tracking/create-tracker.ts";
import type { PoseSink, Tracker } from "../../tracking/tracker.ts";
import { runCamera } from "./camera-session.ts";

/** Sideways, which is the error that spoils cancellation. An estimate for a face at a desk. */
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

/** A blink or a blurred frame is not worth a message. */
const FACE_MISSING_MS = 300;

/** Follows a head with a webcam. Returns at once: `state` and `message` say how it is getting on. */
export function createCameraTracker(initial: CameraOptions = {}): CameraTracker {
  checkPlacement(initial);
  let options = { ...initial };
  let stream: MediaStream | undefined;
  let seated: Pose | undefined;
  let faceSeenMs: number | undefined;
  let reopen: (() => void) | undefined;
  const recent = new RecentSightings();

  const onFace = (sink: PoseSink, matrix: number[] | undefined, timeMs: number): void => {
    const sighting = matrix && toSighting(matrix);
    if (!sighting || !isFinitePose(sighting)) {
      if (faceSeenMs !== undefined && timeMs - faceSeenMs < FACE_MISSING_MS) return;
      recent.clear();
      const state = faceSeenMs === undefined ? "waiting" : "lost";
      sink.status(state, "The camera sees no face. Sit in its view, with light on your face.");
      return;
    }
    faceSeenMs = timeMs;
    recent.add(sighting, timeMs);
    if (!options.position) seated ??= recent.steady;
    if (options.position || seated) sink.pose(headPose(sighting, options, seated), timeMs);
    else sink.status("waiting", "Sit in your seat, face forward and keep still for a moment.");
  };

  const tracker = createTracker({
    errorMetres: ERROR_METRES,
    start(sink) {
      let release: (() => void) | undefined;
      reopen = () => {
        release?.();
        release = runCamera(options, {
          status: (state, message) => sink.status(state, message),
          face: (matrix, timeMs) => onFace(sink, matrix, timeMs),
          stream(opened) {
            stream = opened;
            recent.clear();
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

  const additions: Pick<CameraTracker, "configure" | "calibrate" | "recentre"> = {
    configure(changes) {
      const [before, next] = [options, { ...options, ...changes }];
      checkPlacement(next);
      options = next;
      const hasChanged = (key: keyof CameraOptions): boolean => `${before[key]}` !== `${next[key]}`;
      if (hasChanged("deviceId") || hasChanged("position")) seated = undefined;
      if (hasChanged("deviceId") || hasChanged("assetsUrl")) reopen?.();
    },
    calibrate(distanceMetres) {
      const sighting = recent.steady ?? recent.latest;
      if (!sighting) throw new EarfieldError("The camera sees no face to measure. Sit in its view first.");
      const scale = scaleForDistance(sighting, distanceMetres);
      options = { ...options, scale };
      return scale;
    },
    // The seat is kept as the camera saw it, so that it stays put when the scale or the aim changes.
    recentre() {
      seated = recent.latest;
    },
  };
  return Object.defineProperty(Object.assign(tracker, additions), "stream", {
    get: () => stream,
    enumerable: true,
  }) as CameraTracker;
}
