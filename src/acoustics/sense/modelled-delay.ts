import { norm } from "../../geometry/vector.ts";
import { DEFAULT_HEAD_RADIUS_METRES } from "../../rig/head.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import { positionOf } from "../heads/hrir-shells.ts";
import { pathRoundSphereMetres } from "../spheres/lone-sphere.ts";
import { SPEED_OF_SOUND } from "./ear-cues.ts";
import type { Direction } from "./head-cues.ts";

/** The set with each response starting when sound would reach that ear of a sphere of the usual size. */
export function withModelledDelay(set: HrirSet, directions: Direction[]): HrirSet {
  const delaysSamples = set.delaysSamples.slice();
  for (const { measurement, outlines } of directions) {
    const source = positionOf(set, measurement);
    for (const [ear, { onsetSamples }] of outlines.entries()) {
      const pathMetres = pathRoundSphereMetres(source, [0, (ear ? -1 : 1) * DEFAULT_HEAD_RADIUS_METRES, 0]);
      const dueSamples = ((pathMetres - norm(source)) / SPEED_OF_SOUND) * set.sampleRate;
      delaysSamples[2 * measurement + ear] += dueSamples - onsetSamples;
    }
  }
  return { ...set, delaysSamples };
}
