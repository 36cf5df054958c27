import type { Rig } from "earfield";
import { readFile } from "../state/files.ts";
import type { LevelReply, LevelRequest } from "./level-worker.ts";
import type { Comparison } from "./search.ts";

/** Kept between comparisons, since a warm worker designs several times faster. */
let worker: Worker | undefined;

/** The gains that make both candidates equally loud at the ear that the noise is meant for. */
export async function matchLevels(rig: Rig, listener: number, comparison: Comparison): Promise<number[]> {
  const files = new Map<string, Uint8Array>();
  for (const { head } of rig.listeners) {
    if (head.model === "sofa") files.set(head.file, await readFile(head.file));
  }
  worker ??= new Worker(new URL("./level-worker.ts", import.meta.url), { type: "module" });
  const own = worker;
  const { port1, port2 } = new MessageChannel();
  return new Promise<number[]>((resolve, reject) => {
    own.onerror = (event) => {
      closeLevelWorker();
      reject(new Error(event.message || "the level matching could not be loaded"));
    };
    port1.onmessage = ({ data }: MessageEvent<LevelReply>) => {
      if ("gains" in data) resolve(data.gains);
      else reject(Object.assign(new Error(), data.error));
    };
    own.postMessage({ rig, listener, comparison, files } satisfies LevelRequest, [port2]);
  }).finally(() => port1.close());
}

export function closeLevelWorker(): void {
  worker?.terminate();
  worker = undefined;
}
