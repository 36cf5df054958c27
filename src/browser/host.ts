import { EarfieldError } from "../errors.ts";
import { fetchFile } from "../load/fetch-file.ts";
import type { Host } from "../load/host.ts";
import { startWorker } from "../script-url.ts";

/** For a page or a Web Worker. */
export const host: Host = {
  readFile: fetchFile,
  openCache: async () => (await import("./cache.ts")).openBrowserCache(),
  coreCount: () => globalThis.navigator?.hardwareConcurrency ?? 1,
  startSolver(source, onValues, onError) {
    const worker = startWorker(source, "earfield solver", (cause) =>
      onError(new EarfieldError(`The headphone solver's worker failed: ${cause}`)),
    );
    worker.onmessage = ({ data }) => onValues(data);
    return worker;
  },
};
