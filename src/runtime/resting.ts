// To save work, a live driver of the scheduler may leave filters in place while a tracked head stays near them.
import { type Pose, turnBetweenDeg } from "../geometry/pose.ts";
import { distance } from "../geometry/vector.ts";
import type { PathLayout } from "./path-layout.ts";

/** The longest that filters rest. */
export const REST_SECONDS = 0.1;

/** A head that has gone further than this from its filters gets new ones at once. */
const NEAR = { metres: 0.005, degrees: 2 };

/** Filters this long, as a measured room's are, cost several milliseconds to design. */
const LONG_SECONDS = 0.1;

export function areNear(from: readonly Pose[], to: readonly Pose[]): boolean {
  return to.every(
    (pose, listener) =>
      distance(from[listener].position, pose.position) < NEAR.metres &&
      turnBetweenDeg(from[listener], pose) < NEAR.degrees,
  );
}

export function hasLongFilters({ shape, sampleRate }: PathLayout): boolean {
  return shape.tapCount > LONG_SECONDS * sampleRate;
}
