import { toHeadFrame } from "../../geometry/pose.ts";
import { unit } from "../../geometry/vector.ts";
import type { LoadedRig } from "../loaded-rig.ts";
import { shellsOf } from "./hrir-shells.ts";

/** The coarsest grids in common use have 15° steps, which leave no direction further off than this. */
const LARGEST_USUAL_GAP_DEG = 11;

/** Says where a speaker lies outside the directions in which a head was measured. */
export function coverageWarnings({ rig, heads, room }: LoadedRig): string[] {
  if (room) return [];
  const positions = rig.speakers.map(({ position }) => position);
  return heads.flatMap((set, listener) => {
    if (!set) return [];
    const gapsDeg = toHeadFrame(rig.listeners[listener], positions).map((source) =>
      Math.min(...shellsOf(set).map(({ mesh }) => mesh.gapDeg(unit(source)))),
    );
    const outside = [...gapsDeg.keys()].filter((speaker) => gapsDeg[speaker] > LARGEST_USUAL_GAP_DEG);
    if (outside.length === 0) return [];
    const names = outside.map((speaker) => `speakers[${speaker}]`).join(", ");
    return `${names} ${outside.length > 1 ? "lie" : "lies"} outside what was measured for ${set.name}, up to ${Math.round(Math.max(...gapsDeg))}° from the nearest direction, so cancellation will be weaker. Move the speakers, or use a head that covers them.`;
  });
}
