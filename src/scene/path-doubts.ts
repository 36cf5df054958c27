import { distance, norm } from "../geometry/vector.ts";
import type { Scene, SceneSource } from "./scene-schema.ts";
import { sourcePositionAt } from "./source-path.ts";

/** Read as milliseconds, a shorter path would be over before it could be heard. */
const LONG_SECONDS = 100;
/** A song, for a sound whose length is unknown. */
const USUAL_SOUND_SECONDS = 150;
/** About a degree a second, as a share of the source's distance. */
const SLOWEST_PER_SECOND = 0.02;
/** A prime, so that the samples do not keep step with a source that circles. */
const SAMPLES = 997;

function barelyMoves(source: SceneSource, seconds: number): boolean {
  const start = sourcePositionAt(source, 0);
  let [last, travelMetres] = [start, 0];
  for (let sample = 1; sample <= SAMPLES; sample++) {
    const position = sourcePositionAt(source, (seconds * sample) / SAMPLES);
    travelMetres += distance(position, last);
    last = position;
  }
  return travelMetres < SLOWEST_PER_SECOND * seconds * norm(start);
}

/** Signs that a path's times are not seconds of the sound. Each is a sentence, and nothing is changed. */
export function pathDoubts({ sources }: Scene, soundSeconds = USUAL_SOUND_SECONDS): string[] {
  return sources.flatMap((source, index) => {
    const { path = [] } = source;
    const endSeconds = path.at(-1)?.time ?? 0;
    const isLong = path.length > 1 && endSeconds >= Math.max(LONG_SECONDS, 2 * soundSeconds);
    if (!isLong || !barelyMoves(source, soundSeconds)) return [];
    return `sources[${index}] barely moves, because its path ends only at ${endSeconds} s. If its times are milliseconds, or count from boot, give seconds from the start of the sound.`;
  });
}
