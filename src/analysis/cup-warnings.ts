import { liningWarnings } from "../acoustics/cups/lining.ts";
import { parseRig } from "../rig/parse-rig.ts";
import type { RigInput } from "../rig/rig.ts";

/** Says at once, with nothing solved, if a rig's cups are too hard to work, and what lining they need. */
export function cupWarnings(rig: RigInput): string[] {
  const { headphones, speedOfSound } = parseRig(rig);
  return headphones ? liningWarnings(headphones, speedOfSound) : [];
}
