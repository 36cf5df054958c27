import type { Analysis } from "earfield/analysis";
import type { Watch } from "../state/solving.ts";
import type { AnalysisReply, AnalysisRequest } from "./messages.ts";

/** Each request has its own worker, so that an outdated one can be stopped and its memory freed. */
export async function analyzeInWorker(
  request: AnalysisRequest,
  { signal: abort, onProgress }: Partial<Watch> = {},
): Promise<Analysis> {
  abort?.throwIfAborted();
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  return new Promise<Analysis>((resolve, reject) => {
    abort?.addEventListener("abort", () => reject(abort.reason));
    worker.onerror = (event) => reject(new Error(event.message || "the analysis could not be loaded"));
    worker.onmessage = ({ data }: MessageEvent<AnalysisReply>) => {
      if ("fraction" in data) onProgress?.(data.fraction);
      else if ("analysis" in data) resolve(data.analysis);
      else reject(Object.assign(new Error(), data.error));
    };
    worker.postMessage(request);
  }).finally(() => worker.terminate());
}
