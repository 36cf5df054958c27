import { designFilters, type LoadOptions, type Rig } from "earfield";
import { computeResponse } from "earfield/analysis";
import type { Comparison } from "./search.ts";
import { gainToEar, loudEarOf, matchingGains, midway, tonesOf, withTuning } from "./stimulus.ts";

export interface LevelRequest {
  /** At the sample rate that will play. */
  rig: Rig;
  listener: number;
  comparison: Comparison;
}

/** The gains that make both candidates equally loud at the ear that the noise is meant for. */
export async function matchLevels(
  { rig, listener, comparison }: LevelRequest,
  options: LoadOptions,
): Promise<number[]> {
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
