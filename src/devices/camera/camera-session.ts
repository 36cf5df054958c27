import { EarfieldError } from "../../errors.ts";
import type { SeenFrame } from "../../tracking/camera/seen-face.ts";
import type { PoseSink } from "../../tracking/tracker.ts";
import { loadFaceFinder } from "./camera-face-finder.ts";
import { CameraRefusal, openCamera, watchFrames } from "./camera-frames.ts";
import { CameraPace } from "./camera-pace.ts";

const RETRY_MS = 2000;
const MODEL_RETRY_MS = 15_000;

class CameraGone extends EarfieldError {}

export interface CameraListener extends Pick<PoseSink, "status"> {
  stream(stream: MediaStream | undefined): void;
  /** Asked before each frame is looked at: whether to decide again whom to follow. */
  choosesAgain(): boolean;
  /** Once for each frame looked at. The time is on the page's clock. */
  face(frame: SeenFrame, captureTimeMs: number): void;
}

interface CameraSource {
  deviceId?: string;
  assetsUrl?: string;
}

/** Opens the camera and looks for a face until `signal` aborts, or until something breaks and it rejects. */
async function watch(
  source: CameraSource,
  listener: CameraListener,
  signal: AbortSignal,
  onOpened: () => void,
): Promise<void> {
  const stream = await openCamera(source.deviceId);
  const [track] = stream.getVideoTracks();
  if (signal.aborted) return track.stop();
  signal.addEventListener("abort", () => track.stop());
  onOpened();
  listener.stream(stream);
  listener.status("waiting", "Loading the face model.");

  const reportIfPaused = (): void => {
    if (!document.hidden || !track.muted) return;
    listener.status("lost", "This browser pauses the camera in a hidden tab. Keep the page in view.");
  };
  document.addEventListener("visibilitychange", reportIfPaused, { signal });
  track.addEventListener("mute", reportIfPaused, { signal });

  await new Promise<void>((resolve, reject) => {
    signal.addEventListener("abort", () => resolve());
    track.onended = () =>
      reject(new CameraGone("The camera went away. Plug it in again, or choose another."));
    loadFaceFinder(source.assetsUrl, signal)
      .then((findFace) => {
        if (signal.aborted) return;
        listener.status("waiting", "Waiting for the camera's picture.");
        const pace = new CameraPace();
        let isBusy = false;
        // Frames that arrive meanwhile are dropped: a queue would only add delay.
        const look = async (frame: ImageBitmapSource, timeMs: number): Promise<void> => {
          const startMs = performance.now();
          if (isBusy || !pace.isDue(startMs)) return;
          isBusy = true;
          const picture = await createImageBitmap(frame).catch(() => undefined);
          const seen =
            picture && (await findFace({ picture, timeMs, choosesAgain: listener.choosesAgain() }));
          isBusy = false;
          if (!seen || signal.aborted) return;
          pace.charge(startMs, seen);
          listener.face(seen.frame, timeMs);
        };
        watchFrames(stream, (frame, timeMs) => look(frame, timeMs).catch(reject), signal);
      })
      .catch(reject);
  });
}

/** Calls `retry` when the camera's permission changes, in browsers that tell. */
async function onPermissionChange(retry: () => void, signal: AbortSignal): Promise<void> {
  const permission = await globalThis.navigator?.permissions
    ?.query({ name: "camera" })
    .catch(() => undefined);
  permission?.addEventListener("change", retry, { signal });
}

/** Keeps a camera and the face model going through every fault. Returns a function that releases both. */
export function runCamera(source: CameraSource, listener: CameraListener): () => void {
  let attempt = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;

  const release = (): void => {
    clearTimeout(timer);
    attempt.abort();
    listener.stream(undefined);
  };

  const start = (): void => {
    release();
    attempt = new AbortController();
    const { signal } = attempt;
    let wasOpened = false;
    watch(source, listener, signal, () => {
      wasOpened = true;
    }).catch((error: unknown) => {
      if (signal.aborted) return;
      release();
      attempt = new AbortController();
      const isGone = error instanceof CameraGone;
      const isKnown = error instanceof EarfieldError;
      listener.status(isGone ? "lost" : "failed", isKnown ? error.message : `The camera failed: ${error}`);
      if (error instanceof CameraRefusal) void onPermissionChange(start, attempt.signal);
      else timer = setTimeout(start, wasOpened && !isGone ? MODEL_RETRY_MS : RETRY_MS);
    });
  };

  listener.status("waiting", "Waiting for the camera. Allow it if the browser asks.");
  start();
  return release;
}
