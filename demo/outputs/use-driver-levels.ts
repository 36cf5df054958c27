import { engine } from "../playback/engine.ts";
import { isMetering } from "../playback/levels.ts";
import { drivers } from "../rig/drivers.ts";
import { useSampled } from "../ui/use-sampled.ts";

export const FLOOR_DB = -72;
const REFRESH_MS = 80;

/** Each driver's recent peak, in the rig's order. */
export function useDriverLevelsDb(): number[] {
  const [current, channels] = [engine.value, drivers.value.map(({ channel }) => channel)];
  const read = (): number[] => {
    const peaks = current?.readLevels();
    return channels.map((channel) =>
      Math.max(FLOOR_DB, Math.round(20 * Math.log10(peaks?.[channel - 1] ?? 0))),
    );
  };
  return useSampled(read, REFRESH_MS, isMetering.value);
}
