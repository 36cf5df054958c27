import type { JobReply, Jobs } from "./worker.ts";

/** Each job has its own worker, so that Stop can end it. */
export function runInWorker<Job extends keyof Jobs>(
  job: Job,
  request: Jobs[Job]["request"],
  abort: AbortSignal,
): Promise<Jobs[Job]["result"]> {
  abort.throwIfAborted();
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  return new Promise<Jobs[Job]["result"]>((resolve, reject) => {
    abort.addEventListener("abort", () => reject(abort.reason));
    worker.onerror = (event) => reject(new Error(event.message || "the analysis could not be loaded"));
    worker.onmessage = ({ data }: MessageEvent<JobReply<Jobs[Job]["result"]>>) =>
      "result" in data ? resolve(data.result) : reject(Object.assign(new Error(), data.error));
    worker.postMessage({ job, ...request });
  }).finally(() => worker.terminate());
}
