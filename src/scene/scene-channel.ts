import type { Vector3 } from "../geometry/vector.ts";

/** A source is at 0 dB here, and this is where one stands unless it says otherwise. */
export const REFERENCE_DISTANCE_METRES = 1;

/** One mono input of a scene: a point in the room. */
export interface SceneChannel {
  position: Vector3;
}
