import { NOT_DOWNLOADED, ProblemError } from "../problems/problems.ts";
import type { Watch } from "../problems/solving.ts";
import type { Call, JobName, Reply, RequestOf, ResultOf } from "./worker.ts";
import workerUrl from "./worker.ts?worker&url";

type JobOptions = Partial<Watch> & Pick<Call, "files">;

/** A worker that lasts from one job to the next, since a warm one designs several times faster. */
export class JobWorker {
  private worker?: Worker;

  /** An aborted job rejects at once, but works on until `close`. */
  async run<Name extends JobName>(
    name: Name,
    request: RequestOf<Name>,
    { files, signal, onProgress }: JobOptions = {},
  ): Promise<ResultOf<Name>> {
    signal?.throwIfAborted();
    this.worker ??= new Worker(workerUrl, { type: "module", name: "earfield jobs" });
    const { worker } = this;
    const { port1, port2 } = new MessageChannel();
    const ended = new AbortController();
    return new Promise<ResultOf<Name>>((resolve, reject) => {
      const fail = (event: ErrorEvent): void => {
        event.preventDefault();
        this.close();
        // A script that never arrived gives a bare event.
        reject(event.message ? new Error(event.message) : new ProblemError(NOT_DOWNLOADED));
      };
      worker.addEventListener("error", fail, { signal: ended.signal });
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: ended.signal });
      port1.onmessage = ({ data }: MessageEvent<Reply<ResultOf<Name>>>) => {
        if ("fraction" in data) onProgress?.(data.fraction);
        else if ("error" in data) reject(Object.assign(new Error(), data.error));
        else resolve(data.result);
      };
      worker.postMessage({ name, request, files } satisfies Call, [port2]);
    }).finally(() => {
      ended.abort();
      port1.close();
    });
  }

  close(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }
}

/** Runs one job in a worker of its own, so that an outdated one can be stopped and its memory freed. */
export function runJob<Name extends JobName>(
  name: Name,
  request: RequestOf<Name>,
  options?: JobOptions,
): Promise<ResultOf<Name>> {
  const worker = new JobWorker();
  return worker.run(name, request, options).finally(() => worker.close());
}
