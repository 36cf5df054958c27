import { designFilters, type LoadOptions, type Rig } from "earfield";
import { analyzeRig, type CupLayoutOptions, layOutCup } from "earfield/analysis";
import { packCup } from "../cup/pack.ts";
import { packExport } from "../export/pack.ts";
import { findResponses, findSeparation } from "../measure/jobs.ts";
import { cutTakes, joinEars, judgeCheck, judgeTake, weighFilters } from "../setup/recording/jobs.ts";
import { matchLevels } from "../tune/level-job.ts";

/** All the work that would hold up the page. Each job takes its request, and the means to load a rig. */
const JOBS = {
  /** `playback` is who really listens, if not the head that the filters are designed for. */
  analyse: ({ rig, playback }: { rig: Rig; playback?: Rig }, options: LoadOptions) =>
    analyzeRig(rig, { ...options, playback }),
  /** Rejects if no filters can be made for the rig. */
  tryRig: async (rig: Rig, options: LoadOptions) => void (await designFilters(rig, options)),
  layOutCup: (request: CupLayoutOptions, { onProgress }: LoadOptions) =>
    layOutCup({ ...request, onProgress }),
  packCup,
  packExport,
  findResponses,
  findSeparation,
  matchLevels,
  cutTakes,
  judgeTake,
  joinEars,
  judgeCheck,
  weighFilters,
};

export type JobName = keyof typeof JOBS;
export type RequestOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type ResultOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface Call {
  name: JobName;
  request: unknown;
  /** The bytes of every file that the request's rigs name. */
  files?: Map<string, Uint8Array>;
}

/** An error crosses as its parts, because cloning would drop its name. */
export type Reply<Result> =
  { fraction: number } | { result: Result } | { error: { name: string; message: string } };

self.onmessage = async ({ data: { name, request, files }, ports: [port] }: MessageEvent<Call>) => {
  const reply = (message: Reply<unknown>): void => port.postMessage(message);
  const readFile = async (path: string): Promise<Uint8Array> => {
    const bytes = files?.get(path);
    if (!bytes) throw new Error(`"${path}" was not sent with the rig`);
    return bytes;
  };
  try {
    const options: LoadOptions = { readFile, onProgress: (fraction) => reply({ fraction }) };
    reply({ result: await JOBS[name](request as never, options) });
  } catch (cause) {
    const error = cause instanceof Error ? cause : new Error(String(cause));
    reply({ error: { name: error.name, message: error.message } });
  }
};
