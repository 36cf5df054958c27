import { zonesOf } from "./bands.ts";
import { PROFILES } from "./profiles.ts";
import type { Rig } from "./rig.ts";

/** How much of a measured room a rig's filters cancel, and what they need for that. */
export interface RoomPlan {
  /** At frequency f, the design sees the first `cycles` / f seconds of a response, and `longestSeconds` at most. */
  cycles: number;
  longestSeconds: number;
  /** Set where the filters are made causal, which is what lets a window be long. */
  causal?: { earlySeconds: number; lengthSeconds: number; delaySeconds: number };
}

/** Below this, a window that the rig states grows no longer. */
export const LOWEST_WINDOWED_HZ = 400;

/** One listener before one pair of speakers, with or without a subwoofer. */
function isPair(rig: Rig): boolean {
  const counts = zonesOf(rig)
    .map(({ drivers }) => drivers.length)
    .filter((count) => count > 1);
  return (
    rig.listeners.length === 1 && rig.design.method === "inverse" && counts.length === 1 && counts[0] === 2
  );
}

/** The plan for `rig`, were it measured. One that states its window or its length gets the solver's own filters. */
export function roomPlanOf(rig: Rig): RoomPlan {
  const { profile, windowCycles, taps, lowDelay } = rig.design;
  const { defaults, measuredPair } = PROFILES[profile];
  if (!measuredPair || windowCycles !== undefined || taps !== undefined || !isPair(rig)) {
    const cycles = windowCycles ?? defaults.windowCycles;
    return { cycles, longestSeconds: cycles / LOWEST_WINDOWED_HZ };
  }
  const { cycles, longestSeconds, earlySeconds, lengthSeconds, lowDelaySeconds } = measuredPair;
  return {
    cycles,
    longestSeconds,
    causal: { earlySeconds, lengthSeconds, delaySeconds: lowDelay ? lowDelaySeconds : defaults.delaySeconds },
  };
}
