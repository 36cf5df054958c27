import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { WORKER_SOURCE } from "../generated/threads.ts";
import type { Pose } from "../geometry/pose.ts";
import { unpackError } from "../runtime/packed-error.ts";
import type { SceneChannel } from "../scene/scene-channel.ts";
import { startWorker } from "../script-url.ts";
import type { FirstDesign, PageToWorker, WorkerToPage } from "./worker-protocol.ts";

/** The page's end of a design worker. */
export class DesignClient {
  /** The worker may fail before it is given a rig. */
  private earlyError: Error | undefined;
  onError = (error: Error): void => {
    this.earlyError = error;
  };
  onPoses: (poses: readonly Pose[]) => void = () => {};
  private readonly worker = startWorker(WORKER_SOURCE, "earfield design", (cause) =>
    this.onError(new Error(`The design worker failed: ${cause}`)),
  );

  /** Resolves with the filters for the seats. Later filters leave through `spectraPorts`. */
  start(rig: LoadedRig, channels: SceneChannel[], spectraPorts: MessagePort[]): Promise<FirstDesign> {
    return new Promise((resolve, reject) => {
      if (this.earlyError) return reject(this.earlyError);
      this.onError = reject;
      this.worker.onmessage = ({ data }: MessageEvent<WorkerToPage>) => {
        if (data.type === "ready") resolve(data.design);
        else if (data.type === "poses") this.onPoses(data.poses);
        else this.onError(unpackError(data.error));
      };
      this.send({ type: "start", rig, channels, spectraPorts }, spectraPorts);
    });
  }

  send(message: PageToWorker, transfer: Transferable[] = []): void {
    this.worker.postMessage(message, transfer);
  }

  dispose(): void {
    this.worker.terminate();
  }
}
