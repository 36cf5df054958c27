import * as z from "zod";
import type { Pose } from "../geometry/pose.ts";
import { fromSpherical, ORIGIN } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { headSchema } from "./head-schema.ts";
import {
  angle,
  choice,
  count,
  expected,
  list,
  measure,
  position,
  quote,
  section,
  text,
} from "./schema-parts.ts";

const RIG_VERSION = 1;
const DEFAULT_DISTANCE_METRES = 1.4;

const cabinetSchema = section(
  {
    radius: measure("metres", 0.01, 0.5).default(0.1),
    capHalfAngle: measure("degrees", 1, 180).default(30),
    toeIn: angle.default(0),
  },
  '{ "radius": 0.1, "capHalfAngle": 30, "toeIn": 0 }',
);

const hertz = measure("hertz", 0, LIMITS.maxSampleRateHz / 2);
const bandSchema = z
  .tuple([hertz, hertz], expected("[lowest, highest] in hertz, such as [20, 120]"))
  .readonly()
  .refine(([lowHz, highHz]) => lowHz < highHz, "runs backwards. Give the lowest frequency first.");

const speakerSchema = section(
  {
    azimuth: angle.optional(),
    elevation: measure("degrees", -90, 90).optional(),
    distance: measure("metres", 0, 50).optional(),
    position: position.optional(),
    cabinet: cabinetSchema.optional(),
    band: bandSchema.optional(),
  },
  '{ "azimuth": 30, "distance": 1.4 }',
)
  .refine(
    (speaker) => speaker.position !== undefined || speaker.azimuth !== undefined,
    'has no place. Give "azimuth" and "distance", or "position".',
  )
  .refine(
    (speaker) =>
      !speaker.position || (speaker.azimuth ?? speaker.elevation ?? speaker.distance) === undefined,
    'is placed twice. Keep either "position", or "azimuth", "elevation" and "distance".',
  )
  .transform(({ azimuth = 0, elevation = 0, distance = DEFAULT_DISTANCE_METRES, ...rest }) => ({
    ...rest,
    position: rest.position ?? fromSpherical(azimuth, elevation, distance),
  }));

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
    method: choice(["inverse"]).default("inverse"),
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
    speakers: list(speakerSchema, "speakers", LIMITS.maxDrivers),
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
