import { norm } from "../../geometry/vector.ts";
import { DEFAULT_HEAD_RADIUS_METRES, DEFAULT_SPEED_OF_SOUND } from "../../rig/head.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import { pathRoundSphereMetres } from "../spheres/lone-sphere.ts";
import { type Direction, outlinesOf } from "./head-cues.ts";

/** The set with each response starting when sound would reach that ear of a sphere of the usual size. */
export function withModelledDelay(set: HrirSet, directions: Direction[]): HrirSet {
  const delaysSamples = set.delaysSamples.slice();
  for (const direction of directions) {
    const { measurement, position: source } = direction;
    for (const [ear, { onsetSamples }] of outlinesOf(set, direction).entries()) {
      const pathMetres = pathRoundSphereMetres(source, [0, (ear ? -1 : 1) * DEFAULT_HEAD_RADIUS_METRES, 0]);
      const dueSamples = ((pathMetres - norm(source)) / DEFAULT_SPEED_OF_SOUND) * set.sampleRate;
      delaysSamples[2 * measurement + ear] += dueSamples - onsetSamples;
    }
  }
  return { ...set, delaysSamples };
}
