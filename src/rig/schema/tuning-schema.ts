import { measure, section } from "./schema-parts.ts";

/** How one listener differs from the rig's head and seat, as found by ear. */
export const tuningSchema = section(
  {
    /** The real head's size over the model's. */
    headSize: measure("", 0.8, 1.25).default(1),
    /** How far the head really is to its own left of where the rig or the tracker puts it. */
    centring: measure("metres", -0.1, 0.1).default(0),
    /** The gain of the cancelling sound. */
    strength: measure("", 0, 1.5).default(1),
  },
  '{ "headSize": 1.05, "centring": 0.01, "strength": 0.9 }',
);
