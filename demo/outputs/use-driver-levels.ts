import { engine } from "../playback/engine.ts";
import { drivers } from "../rig/drivers.ts";
import { useSampled } from "../ui/use-sampled.ts";

export const FLOOR_DB = -72;
const REFRESH_MS = 60;

function readLevelsDb(): number[] {
  const peaks = engine.value?.readLevels();
  return drivers.value.map(({ channel }) =>
    Math.max(FLOOR_DB, Math.round(20 * Math.log10(peaks?.[channel - 1] ?? 0))),
  );
}

/** Each driver's recent peak, in the rig's order. */
export const useDriverLevelsDb = (): number[] => useSampled(readLevelsDb, REFRESH_MS);
