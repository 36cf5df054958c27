import { readFile, stat } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { checkFileSize, fetchFile } from "../load/fetch-file.ts";
import type { Host } from "../load/host.ts";
import { openDiskCache } from "./files/disk-cache.ts";

/** Joins a Web Worker's two globals to Node's port, which keeps its messages until someone listens. */
const AS_WEB_WORKER = `import("node:worker_threads").then(({ parentPort }) => {
  globalThis.postMessage = parentPort.postMessage.bind(parentPort);
  parentPort.onmessage = globalThis.onmessage;
});`;

export const host: Host = {
  async readFile(path) {
    if (/^(https?|blob|data):/.test(path)) return fetchFile(path);
    checkFileSize(path, (await stat(path)).size);
    return readFile(path);
  },
  openCache: async () => openDiskCache(),
  coreCount: availableParallelism,
  startSolver(source, onValues, onError) {
    // The program's own flags and loaders are not for this script.
    const worker = new Worker(`${source}\n;${AS_WEB_WORKER}`, { eval: true, execArgv: [] });
    return worker.on("message", onValues).on("error", onError);
  },
};
