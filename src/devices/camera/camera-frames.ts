import { EarfieldError } from "../../errors.ts";
import { scriptUrl } from "../../script-url.ts";

/** Not yet in TypeScript's DOM types. In a page, only Chromium has it. */
declare const MediaStreamTrackProcessor:
  | (new (init: {
      track: MediaStreamTrack;
    }) => { readable: ReadableStream<VideoFrame> })
  | undefined;

const FRAMES_PER_SECOND = 30;
/** A worker's timers keep their rate in a hidden tab, where the page's are slowed to one a second. */
const TICKER_SOURCE = `setInterval(() => postMessage(0), ${1000 / FRAMES_PER_SECOND});`;

/** Refused permission. Asking again unprompted would nag. */
export class CameraRefusal extends EarfieldError {}

/** An empty `deviceId` is the browser's default camera. */
export async function openCamera(deviceId: string | undefined): Promise<MediaStream> {
  if (!globalThis.navigator?.mediaDevices) {
    throw new CameraRefusal("This page may not use a camera. Open it over https, or from localhost.");
  }
  const device = deviceId ? { deviceId: { exact: deviceId } } : { facingMode: "user" };
  try {
    return await navigator.mediaDevices.getUserMedia({
      video: { width: 640, height: 480, frameRate: FRAMES_PER_SECOND, ...device },
    });
  } catch (error) {
    const { name } = error as DOMException;
    if (name === "NotAllowedError" || name === "SecurityError") {
      throw new CameraRefusal("The camera is not allowed. Allow it for this site, beside the address bar.");
    }
    throw new EarfieldError(
      name === "NotFoundError" || name === "OverconstrainedError"
        ? "The camera was not found. Plug it in, or choose another."
        : "The camera could not be opened. Close other programs that use it, or choose another.",
    );
  }
}

/** Offers each new frame, valid only during the call, with its capture time on the page's clock. */
export function watchFrames(
  stream: MediaStream,
  onFrame: (frame: ImageBitmapSource, timeMs: number) => void,
  signal: AbortSignal,
): void {
  const video = Object.assign(document.createElement("video"), { muted: true, playsInline: true });
  let usualAgeMs = 0;
  const onPresented: VideoFrameRequestCallback = (_, { captureTime }) => {
    if (signal.aborted) return;
    video.requestVideoFrameCallback(onPresented);
    const nowMs = performance.now();
    const timeMs = Math.min(captureTime ?? nowMs, nowMs);
    usualAgeMs += 0.1 * (Math.min(nowMs - timeMs, 100) - usualAgeMs);
    if (!document.hidden) onFrame(video, timeMs);
  };
  video.requestVideoFrameCallback(onPresented);
  video.srcObject = stream;
  // Muted video may always play; this rejects only when the stream is taken away first.
  video.play().catch(() => {});
  signal.addEventListener("abort", () => {
    video.srcObject = null;
  });

  // A hidden page presents no video, but can still read the track. Those frames are not on the page's clock.
  const [track] = stream.getVideoTracks();
  const offerIfHidden = (frame: ImageBitmapSource): void => {
    if (document.hidden && !track.muted) onFrame(frame, performance.now() - usualAgeMs);
  };
  if (typeof MediaStreamTrackProcessor === "undefined") {
    const ticker = new Worker(scriptUrl(TICKER_SOURCE));
    ticker.onmessage = () => offerIfHidden(video);
    signal.addEventListener("abort", () => ticker.terminate());
    return;
  }
  const write = (frame: VideoFrame): void => {
    offerIfHidden(frame);
    frame.close();
  };
  new MediaStreamTrackProcessor({ track }).readable
    .pipeTo(new WritableStream({ write }), { signal })
    .catch(() => {});
}
