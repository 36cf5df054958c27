import { designFilters, type Rig } from "earfield";
import { computeResponse } from "earfield/analysis";
import type { Comparison } from "./search.ts";
import { gainToEar, loudEarOf, matchingGains, midway, tonesOf, withTuning } from "./stimulus.ts";

export interface LevelRequest {
  /** At the sample rate that will play. */
  rig: Rig;
  listener: number;
  comparison: Comparison;
  files: Map<string, Uint8Array>;
}

export type LevelReply = { gains: number[] } | { error: { name: string; message: string } };

async function match({ rig, listener, comparison, files }: LevelRequest): Promise<number[]> {
  const options = { readFile: async (path: string) => files.get(path)?.slice() ?? new Uint8Array() };
  const { pair, bandHz, quietEar } = comparison;
  const response = await computeResponse(withTuning(rig, listener, midway(pair)), tonesOf(bandHz), options);
  // Wiring corrects the hardware, so it reaches the ears only through the headroom that it takes.
  const speakers = rig.speakers.map(({ channel, trimDb, delayMs, invert, ...speaker }) => speaker);
  const isTrimmed = rig.speakers.some(({ trimDb }) => trimDb);
  const gains: number[] = [];
  for (const tuning of pair) {
    const wired = withTuning(rig, listener, tuning);
    const filters = await designFilters({ ...wired, speakers }, options);
    const { headroomDb } = isTrimmed ? await designFilters(wired, options) : filters;
    const gain = gainToEar(filters, response, loudEarOf(listener, quietEar));
    gains.push(gain * 10 ** ((headroomDb - filters.headroomDb) / 20));
  }
  return matchingGains(gains);
}

self.onmessage = async ({ data, ports: [port] }: MessageEvent<LevelRequest>) => {
  try {
    port.postMessage({ gains: await match(data) } satisfies LevelReply);
  } catch (cause) {
    const { name, message } = cause instanceof Error ? cause : new Error(String(cause));
    port.postMessage({ error: { name, message } } satisfies LevelReply);
  }
};
