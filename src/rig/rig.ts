import * as z from "zod";
import type { Pose } from "../geometry/pose.ts";
import { ORIGIN } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { headSchema } from "./head-schema.ts";
import { angle, choice, count, list, measure, position, quote, section, text } from "./schema-parts.ts";
import { speakerSchema } from "./speaker-schema.ts";

const RIG_VERSION = 1;

const listenerSchema = section(
  {
    position: position.default(ORIGIN),
    yaw: angle.default(0),
    pitch: angle.default(0),
    roll: angle.default(0),
    head: headSchema.prefault("kemar"),
  },
  '{ "position": [0, 0, 0], "head": "kemar" }',
);

const designSchema = section(
  {
    method: choice(["inverse", "beams"]).default("inverse"),
    profile: choice(["robust", "exact"]).default("robust"),
    beta: measure("", 0, 100).optional(),
    taps: count(32, LIMITS.maxDesignTaps).optional(),
    maxGainDb: measure("decibels", 0, 60).optional(),
  },
  '{ "profile": "robust" }',
);

export const rigSchema = section(
  {
    version: z
      .literal(RIG_VERSION, {
        error: ({ input }) =>
          `is ${quote(input)}, but this earfield reads version ${RIG_VERSION}. Update earfield, or correct the number.`,
      })
      .default(RIG_VERSION),
    name: text.optional(),
    sampleRate: count(LIMITS.minSampleRateHz, LIMITS.maxSampleRateHz).default(48_000),
    speedOfSound: measure("metres a second", 250, 450).default(343),
    speakers: list(speakerSchema, "speakers", LIMITS.maxDrivers).transform((entries) => entries.flat()),
    listeners: list(listenerSchema, "listeners", LIMITS.maxListeners).prefault([{}]),
    programme: choice(["separate", "shared"]).default("separate"),
    design: designSchema.prefault({}),
  },
  '{ "speakers": [{ "azimuth": 30 }, { "azimuth": -30 }] }',
);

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
