import type { Rig } from "./rig.ts";

/**
 * The share of a set-up's error that is left. Tuning by ear finds the seat, but not how the listener sits next time.
 * A measurement holds the true places, and leaves only the head's own unsteadiness.
 */
const LEFT_AFTER = { tuning: 0.5, measuring: 0.1 };

/** A measurement is carried from its seat by a model, whose error grows by this share of the way. */
const ERROR_AWAY = 0.2;

/** How much of the error of a set-up by tape measure remains for this listener, from 0 to 1. */
export function unknownShare({ measured, listeners }: Rig, listener: number): number {
  if (measured !== undefined) return LEFT_AFTER.measuring;
  return listeners[listener].tuning ? LEFT_AFTER.tuning : 1;
}

/**
 * The standard deviation of the error in where a listener's ears are, that the filters are designed for. It is never
 * less than a tracker's error, unless the rig asks for no tolerance at all. It grows back towards the rig's own
 * as the head moves `awayMetres` from where it was measured.
 */
export function toleranceOf(rig: Rig, listener = 0, trackerErrorMetres = 0, awayMetres = 0): number {
  const { toleranceMetres = 0 } = rig.design;
  const regrownMetres = Math.min(ERROR_AWAY * awayMetres, toleranceMetres);
  return (
    toleranceMetres &&
    Math.max(toleranceMetres * unknownShare(rig, listener), trackerErrorMetres, regrownMetres)
  );
}
