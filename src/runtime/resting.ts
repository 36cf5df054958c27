// To save work, a live driver of the scheduler may leave filters in place while heads and sources stay near them.
import { type Pose, turnBetweenDeg } from "../geometry/pose.ts";
import { distance, type Vector3 } from "../geometry/vector.ts";
import type { PathLayout } from "./path-layout.ts";

/** The longest that filters rest. */
export const REST_SECONDS = 0.1;

/** A head that has gone further than this from its filters gets new ones at once. */
const NEAR = { metres: 0.005, degrees: 2 };

/** So does a source that has gone this share of its distance from the head: about a degree, or 0.15 dB. */
const NEAR_SHARE = 0.017;

/** Filters this long, as a measured room's are, cost several milliseconds to design. */
const LONG_SECONDS = 0.1;

export function areNear(from: readonly Pose[], to: readonly Pose[]): boolean {
  return to.every(
    (pose, listener) =>
      distance(from[listener].position, pose.position) < NEAR.metres &&
      turnBetweenDeg(from[listener], pose) < NEAR.degrees,
  );
}

export function areSourcesNear(
  from: readonly Vector3[],
  to: readonly Vector3[],
  heads: readonly Pose[],
): boolean {
  return to.every((place, source) =>
    heads.every(({ position }) => distance(from[source], place) <= NEAR_SHARE * distance(position, place)),
  );
}

export function hasLongFilters({ shape, sampleRate }: PathLayout): boolean {
  return shape.tapCount > LONG_SECONDS * sampleRate;
}
