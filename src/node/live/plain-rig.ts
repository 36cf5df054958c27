import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { parseRig } from "../../rig/parse-rig.ts";

/** Ordinary headphones on the first listener's head, in the same seat, so that poses and sources keep their places. */
export function plainRigOf({ rig, heads }: LoadedRig): LoadedRig {
  const { sampleRate, listeners } = rig;
  return {
    rig: parseRig({ sampleRate, listeners: [listeners[0]], design: { method: "binaural" } }),
    heads: [heads[0]],
    warnings: [],
  };
}
