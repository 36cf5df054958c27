import type { Vector3 } from "../geometry/vector.ts";

/** A source is at 0 dB here, and this is where one stands unless it says otherwise. */
export const REFERENCE_DISTANCE_METRES = 1;

/** One mono input of a scene: a point in the room, or one harmonic of a sound field. */
export interface SceneChannel {
  position: Vector3;
  /** Linear; 1 by default. */
  gain?: number;
  /** Set for the channels of a bed, which no movement of the head may make much louder. */
  inBed?: true;
  /** Set for two channels in a row that keep the timbre and the loudness of plain stereo. */
  ofMusic?: "left" | "right";
  /** Channel `acn` of an AmbiX bed of this order. Its position is then not used. */
  harmonic?: { order: number; acn: number };
}
