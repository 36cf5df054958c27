// Only the *-schema.ts files and their parsers load zod. The design worker imports none of them.
import type * as z from "zod";
import type { Pose } from "../geometry/pose.ts";
import type { Routing } from "./routing.ts";
import type { rigSchema } from "./schema/rig-schema.ts";

/** A rig as it is written in a file. */
export type RigObject = z.input<typeof rigSchema>;
/** A preset's name, or a rig object. */
export type RigInput = string | RigObject;
/** A checked rig with its defaults filled in. It is itself a valid `RigInput`. */
export type Rig = z.output<typeof rigSchema>;
export type Speaker = Rig["speakers"][number];
export type Listener = Rig["listeners"][number];

/** Each listener's pose when nothing tracks them. */
export function seatsOf(rig: Rig): Pose[] {
  return rig.listeners.map(({ position, yaw, pitch, roll }) => ({ position, yaw, pitch, roll }));
}

/** How each driver is wired, in the rig's order: for headphones, the left cup's and then the right's. */
export function routingOf({ speakers, headphones, design, audition }: Rig): Routing[] {
  if (audition || design.method === "binaural") return [{}, {}];
  if (!headphones) return speakers;
  return Array.from(
    { length: 2 * headphones.drivers.length },
    (_, driver) => headphones.routing?.[driver] ?? {},
  );
}
