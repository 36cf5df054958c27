import * as z from "zod";
import { ORIGIN } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { DEFAULT_SPEED_OF_SOUND } from "../head.ts";
import { METHODS, type MethodName, methodsFor, type RigKind } from "../methods.ts";
import { DEFAULT_PROFILE, PROFILES } from "../profiles.ts";
import { headSchema } from "./head-schema.ts";
import { headphonesSchema } from "./headphones-schema.ts";
import {
  angle,
  choice,
  count,
  editorKeys,
  expected,
  list,
  measure,
  position,
  quote,
  section,
  text,
  versionKey,
} from "./schema-parts.ts";
import { speakerSchema } from "./speaker-schema.ts";
import { tuningSchema } from "./tuning-schema.ts";

const RIG_VERSION = 1;
const MAX_EARS = 2 * LIMITS.maxListeners;

type Measured = string | string[] | string[][];

/** A list has a file for each speaker, or one for each of its ears, with or without brackets around those. */
function listsEveryPath(measured: Measured | undefined, speakers: number, ears: number): boolean {
  if (!Array.isArray(measured)) return true;
  if (typeof measured[0] === "string") return [speakers, speakers * ears].includes(measured.length);
  return measured.length === speakers && measured.every((files) => files.length === ears);
}

/** A checked rig lists its files without inner brackets. */
function withFlatFiles<Keys extends { measured?: Measured }>(
  rig: Keys,
): Omit<Keys, "measured"> & { measured?: string | string[] } {
  const { measured, ...rest } = rig;
  return measured === undefined
    ? rest
    : { ...rig, measured: Array.isArray(measured) ? measured.flat() : measured };
}

const namesIn = <Name extends string>(table: Record<Name, unknown>): [Name, ...Name[]] =>
  Object.keys(table) as [Name, ...Name[]];

const isFor = (kind: RigKind, method?: MethodName): boolean =>
  methodsFor(kind).some((name) => name === method);

const offered = (kind: RigKind): string => methodsFor(kind).map(quote).join(" or ");

const listenerSchema = section(
  {
    position: position.default(ORIGIN),
    yaw: angle.default(0),
    pitch: angle.default(0),
    roll: angle.default(0),
    head: headSchema.prefault("kemar"),
    tuning: tuningSchema.optional(),
  },
  '{ "position": [0, 0, 0], "head": "kemar" }',
);

const designSchema = section(
  {
    method: choice(namesIn(METHODS)).optional(),
    profile: choice(namesIn(PROFILES)).default(DEFAULT_PROFILE),
    beta: measure("", 0, 100).optional(),
    taps: count(32, LIMITS.maxDesignTaps).optional(),
    maxGainDb: measure("decibels", 0, 60).optional(),
    windowCycles: measure("cycles", 1, 100).optional(),
    lowDelay: z.boolean(expected("true or false")).optional(),
    toleranceMetres: measure("metres", 0, LIMITS.maxToleranceMetres).optional(),
  },
  '{ "profile": "robust" }',
);

const roomSchema = section(
  {
    volume: measure("cubic metres", 2, 50_000).optional(),
    reverberationSeconds: measure("seconds", 0, 10).optional(),
  },
  '{ "volume": 50, "reverberationSeconds": 0.4 }',
);

export const rigSchema = section(
  {
    version: versionKey(RIG_VERSION),
    name: text.optional(),
    sampleRate: count(LIMITS.minSampleRateHz, LIMITS.maxSampleRateHz).default(48_000),
    speedOfSound: measure("metres a second", 250, 450).default(DEFAULT_SPEED_OF_SOUND),
    speakers: list(speakerSchema, "speakers", LIMITS.maxDrivers, 0)
      .transform((entries) => entries.flat())
      .prefault([]),
    headphones: headphonesSchema.optional(),
    /** The responses at the ears, in place of the modelled ones. */
    measured: z
      .union(
        [
          text,
          z
            .array(text)
            .min(1)
            .max(LIMITS.maxDrivers * MAX_EARS),
          z.array(z.array(text).min(1).max(MAX_EARS)).min(1).max(LIMITS.maxDrivers),
        ],
        expected(
          "the path of a SOFA or HeSuVi file, or a list with one WAV file for each speaker, or with [left ear, right ear] files for each",
        ),
      )
      .optional(),
    /** The room that the speakers stand in. It changes what the analysis expects, and no filter. */
    room: roomSchema.optional(),
    listeners: list(listenerSchema, "listeners", LIMITS.maxListeners).prefault([{}]),
    programme: choice(["separate", "shared"]).default("separate"),
    audition: section(
      { head: headSchema.prefault("kemar"), listener: count(0, LIMITS.maxListeners - 1).default(0) },
      '{ "head": "sphere" }',
    ).optional(),
    design: designSchema.prefault({}),
    ...editorKeys,
  },
  '{ "speakers": [{ "azimuth": 30 }, { "azimuth": -30 }] }',
)
  .refine(
    ({ speakers, headphones, design }) =>
      speakers.length > 0 || headphones || isFor("binaural", design.method),
    'has no drivers. List its "speakers", or describe its "headphones".',
  )
  .refine(
    ({ speakers, headphones }) => speakers.length === 0 || !headphones,
    'has both "speakers" and "headphones". Make two rigs.',
  )
  .refine(
    ({ listeners, speakers }) => listeners.length === 1 || speakers.length > 0,
    "has headphones and several listeners. Make a rig for each.",
  )
  .refine(
    ({ design, headphones }) => !design.method || isFor("cups", design.method) === Boolean(headphones),
    {
      path: ["design", "method"],
      message: `does not suit these drivers. Use ${offered("cups")} for headphones, and ${offered("speakers")} for speakers.`,
    },
  )
  .refine(({ design, speakers }) => !isFor("binaural", design.method) || speakers.length === 0, {
    path: ["design", "method"],
    message: `is ${offered("binaural")}, which is for ordinary headphones. Remove the speakers, or use ${offered("speakers")}.`,
  })
  .refine(
    ({ audition, speakers, listeners }) =>
      !audition || (speakers.length > 0 && audition.listener < listeners.length),
    {
      path: ["audition"],
      message:
        "needs speakers to simulate, and a listener of this rig, counted from 0. Correct it or remove it.",
    },
  )
  .refine(({ measured, speakers }) => measured === undefined || speakers.length > 0, {
    path: ["measured"],
    message: 'is for speakers. For a headphone prototype, put "measured" inside "headphones".',
  })
  .refine(
    ({ measured, speakers, listeners }) => listsEveryPath(measured, speakers.length, 2 * listeners.length),
    {
      path: ["measured"],
      message:
        "does not list one WAV file for each speaker, or a [left ear, right ear] pair of files for each. List them in the order of the speakers. A SOFA or HeSuVi file takes no square brackets.",
    },
  )
  .transform(({ $schema, ...rig }) => ({
    ...withFlatFiles(rig),
    design: {
      ...rig.design,
      method: rig.design.method ?? methodsFor(rig.headphones ? "cups" : "speakers")[0],
    },
  }));
