// Only the *-schema.ts files and their parsers load zod. The design worker imports none of them.

import type * as z from "zod";
import type { Pose } from "../geometry/pose.ts";
import type { Routing } from "./routing.ts";
import type { Headphones } from "./schema/headphones-schema.ts";
import type { rigSchema } from "./schema/rig-schema.ts";

/** A rig as it is written in a file. The manual's page on the rig file describes every key. */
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

/** A checked rig's drivers. Code that treats the kinds differently switches on this, never on a method's name. */
export type Drivers =
  { kind: "speakers"; speakers: Speaker[] } | { kind: "cups"; cup: Headphones } | { kind: "binaural" };

export function driversOf({ speakers, headphones }: Rig): Drivers {
  if (headphones) return { kind: "cups", cup: headphones };
  return speakers.length > 0 ? { kind: "speakers", speakers } : { kind: "binaural" };
}

/** How each driver is wired, in the rig's order: for cups, the left one's and then the right's. */
export function routingOf(rig: Rig): Routing[] {
  const drivers = driversOf(rig);
  if (rig.audition || drivers.kind === "binaural") return [{}, {}];
  if (drivers.kind === "speakers") return drivers.speakers;
  const { cup } = drivers;
  return Array.from({ length: 2 * cup.drivers.length }, (_, driver) => cup.routing?.[driver] ?? {});
}
