import type { Rig } from "./rig.ts";

/**
 * The share of a set-up's error that is left. Tuning by ear finds the seat, but not how the listener sits next time.
 * A measurement holds the true places, and leaves only the head's own unsteadiness.
 */
const LEFT_AFTER = { tuning: 0.5, measuring: 0.1 };

/** How much of the error of a set-up by tape measure remains for this listener, from 0 to 1. */
export function unknownShare({ measured, listeners }: Rig, listener: number): number {
  if (measured !== undefined) return LEFT_AFTER.measuring;
  return listeners[listener].tuning ? LEFT_AFTER.tuning : 1;
}

/**
 * The standard deviation of the error in where a listener's ears are, that the filters are designed for. It is never
 * less than a tracker's error, unless the rig asks for no tolerance at all.
 */
export function toleranceOf(rig: Rig, listener = 0, trackerErrorMetres = 0): number {
  const { toleranceMetres = 0 } = rig.design;
  return toleranceMetres && Math.max(toleranceMetres * unknownShare(rig, listener), trackerErrorMetres);
}
