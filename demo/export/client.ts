import { readFile } from "../state/files.ts";
import type { Watch } from "../state/solving.ts";
import type { Archive, ExportRequest, FromWorker, ToWorker } from "./messages.ts";

/** Designs and zips in a worker of its own, so that neither the page nor the sound waits. */
export async function packInWorker(request: ExportRequest, { signal, onProgress }: Watch): Promise<Archive> {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  const send = (message: ToWorker): void => worker.postMessage(message);
  return new Promise<Archive>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    worker.onerror = (event) => reject(new Error(event.message || "the export could not be loaded"));
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if ("wanted" in data) readFile(data.wanted).then((bytes) => send({ path: data.wanted, bytes }), reject);
      else if ("fraction" in data) onProgress(data.fraction);
      else if ("archive" in data) resolve(data.archive);
      else reject(Object.assign(new Error(), data.error));
    };
    send({ request });
  }).finally(() => worker.terminate());
}
