// The half of the clip player that runs in the page, with a canvas in place of the camera.
import type { Pose } from "../../src/geometry/pose.ts";
import type { CameraTracker, TrackerState } from "../../src/tracking.ts";

export interface PageClip {
  /** Raw I420 frames, one after another. */
  url: string;
  width: number;
  height: number;
  fps: number;
  /** The frames to show, in order. */
  frames: number[];
  isRealTime: boolean;
}

export interface PlayedFrame {
  frame: number;
  /** Absent if the tracker gave none for this frame. */
  pose?: Pose;
  state: TrackerState;
}

/** Sent to the page as text, so it uses nothing outside itself. */
export async function playInPage(clip: PageClip): Promise<PlayedFrame[]> {
  const { width, height } = clip;
  const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
  const film = await (await fetch(clip.url)).arrayBuffer();
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const brush = canvas.getContext("2d") as CanvasRenderingContext2D;
  const stream = canvas.captureStream(0);
  navigator.mediaDevices.getUserMedia = async () => stream;
  const show = (frame: number): void => {
    const bytes = 1.5 * width * height;
    const picture = new VideoFrame(new Uint8Array(film, frame * bytes, bytes), {
      format: "I420",
      codedWidth: width,
      codedHeight: height,
      timestamp: 0,
      colorSpace: { matrix: "smpte170m", primaries: "bt709", transfer: "iec61966-2-1", fullRange: false },
    });
    brush.drawImage(picture, 0, 0);
    picture.close();
    (stream.getVideoTracks()[0] as CanvasCaptureMediaStreamTrack).requestFrame();
  };

  // A frame with no face gives no pose, so only the worker's reply tells that a frame has been looked at.
  const messages = { sent: 0, answered: 0 };
  globalThis.Worker = class extends Worker {
    constructor(url: string | URL, options?: WorkerOptions) {
      super(url, options);
      this.addEventListener("message", () => messages.answered++);
    }
    override postMessage(message: unknown, transfer?: Transferable[] | StructuredSerializeOptions): void {
      messages.sent++;
      super.postMessage(message, transfer as Transferable[]);
    }
  };

  const { earfield } = globalThis as unknown as { earfield: { createCameraTracker(): CameraTracker } };
  const tracker = earfield.createCameraTracker();
  const poses: { pose: Pose; timeMs: number }[] = [];
  tracker.subscribe((tracked) => poses.push(tracked));

  /** Shows the frame again if the tracker let it pass. */
  const showUntilAnswered = async (frame: number): Promise<void> => {
    const { sent, answered } = messages;
    const startMs = performance.now();
    for (let shownMs = Number.NEGATIVE_INFINITY; messages.answered === answered; await sleep(4)) {
      const nowMs = performance.now();
      if (tracker.state === "failed" || nowMs - startMs > 120_000) throw new Error(tracker.message);
      if (messages.sent > sent || nowMs - shownMs < 250) continue;
      shownMs = nowMs;
      show(frame);
    }
  };

  // The first reply says that the model has loaded, and the second is to a picture.
  while (messages.answered < 2) await showUntilAnswered(clip.frames[0]);

  const played: PlayedFrame[] = [];
  if (clip.isRealTime) {
    const startMs = performance.now();
    const shownMs: number[] = [];
    for (const frame of clip.frames) {
      await sleep(startMs + (1000 * frame) / clip.fps - performance.now());
      shownMs.push(performance.now());
      show(frame);
      played.push({ frame, state: tracker.state });
    }
    await sleep(500);
    // A pose belongs to the frame that was showing at the time that the tracker gives for it.
    for (const { pose, timeMs } of poses) {
      const index = shownMs.findLastIndex((ms) => ms <= timeMs + 1);
      if (index >= 0) played[index].pose = pose;
    }
  } else {
    // A person sits still until the tracker has found the seat.
    for (let held = 0; held < 20 && poses.length === 0; held++) await showUntilAnswered(clip.frames[0]);
    for (const frame of clip.frames) {
      poses.length = 0;
      await showUntilAnswered(frame);
      played.push({ frame, pose: poses.at(-1)?.pose, state: tracker.state });
    }
  }
  tracker.stop();
  return played;
}
