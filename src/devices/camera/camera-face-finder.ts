import { EarfieldError } from "../../errors.ts";
import { scriptUrl } from "../../script-url.ts";
import type { FaceReply, FaceRequest, Look, LookRequest } from "./camera-protocol.ts";

/** It takes over the picture, and one at a time. */
export type FindFace = (request: LookRequest) => Promise<Look | undefined>;

/** Loads the face model into a worker, which lives until `signal` aborts. */
export async function loadFaceFinder(assetsUrl: string | undefined, signal: AbortSignal): Promise<FindFace> {
  const { CAMERA_WORKER_SOURCE, FACE_MODEL_FILES } = await import("../../generated/face-model.ts").catch(
    (cause) => {
      throw new EarfieldError(
        "The face model could not be downloaded. Check the connection, and reload the page.",
        { cause },
      );
    },
  );
  signal.throwIfAborted();
  const worker = new Worker(scriptUrl(CAMERA_WORKER_SOURCE));
  signal.addEventListener("abort", () => worker.terminate());

  const ask = (request: FaceRequest, transfer: Transferable[] = []): Promise<Look | undefined> =>
    new Promise((resolve, reject) => {
      const fail = (cause: string): void => reject(new EarfieldError(`The face model cannot run: ${cause}`));
      worker.onmessage = ({ data }: MessageEvent<FaceReply>) =>
        "fault" in data ? fail(data.fault) : resolve(data.look);
      worker.onerror = ({ message }) => fail(message ?? "let this page start workers from blob: URLs.");
      worker.postMessage(request, transfer);
    });

  const folder = assetsUrl && new URL(assetsUrl.replace(/\/?$/, "/"), document.baseURI);
  const files = FACE_MODEL_FILES.map(({ name, url }) => [
    name,
    (folder ? new URL(name, folder) : url()).href,
  ]);
  await ask({ files: Object.fromEntries(files) });
  return (request) => ask(request, [request.picture]);
}
