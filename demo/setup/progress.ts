// How far the guided set-up has come, as plain data, and what follows from that.
import * as z from "zod";
import { LEVEL_RANGE_DB } from "../measure/recording/level-check.ts";
import type { Ear } from "../playback/ear-check.ts";

export const EARS = ["left", "right"] as const;
export const STEPS = ["speakers", "level", "place", "camera", "way", "left", "right", "result"] as const;
export type Step = (typeof STEPS)[number];

/** A check repeats to about this, so a smaller gain is no gain. */
const LEAST_GAIN_DB = 0.5;

/** A phone's codec smears quick sweeps, so that in stereo at 64 kbit/s a still head seems to move. */
const SWEEP_SECONDS = { browser: 0.6, phone: 1.6 };

const byEar = <T extends z.ZodType>(one: T) => z.object({ left: one.optional(), right: one.optional() });

/** What a tracker saw during a take. */
const postureSchema = z.object({
  pose: z.object({
    position: z.tuple([z.number(), z.number(), z.number()]).readonly(),
    yaw: z.number(),
    pitch: z.number(),
    roll: z.number(),
  }),
  hasMoved: z.boolean(),
});

/** Its samples are in the browser's files. */
const takeSchema = z.object({
  file: z.string(),
  sampleRate: z.number().positive(),
  channels: z.int().positive(),
  posture: postureSchema.optional(),
});

const bandsDb = z.array(z.number()).length(2);
/** Over 0.3–2 and 2–4 kHz. */
const separationSchema = z.object({ fresh: bandsDb, plain: bandsDb, previous: bandsDb });

const measuredSchema = z.union([z.string(), z.array(z.string())]);

export const progressSchema = z.object({
  step: z.enum(STEPS).default("speakers"),
  levelDb: z.number().min(LEVEL_RANGE_DB[0]).max(LEVEL_RANGE_DB[1]).default(-24),
  way: z.enum(["browser", "phone"]).default("browser"),
  /** A fingerprint of the speakers and the seat that the takes hold for. */
  desk: z.string().default(""),
  /** The rate at which their sweeps played. */
  sampleRate: z.int().positive().default(48_000),
  /** How long each of those lasted. */
  sweepSeconds: z.number().positive().default(SWEEP_SECONDS.browser),
  takes: byEar(takeSchema).default({}),
  /** For sweeps that a phone has recorded, until its file arrives. */
  postures: byEar(postureSchema).default({}),
  outcome: z
    .object({
      /** The kept measurement that both takes gave. */
      file: z.string(),
      /** The rig's `measured` before it. */
      previous: measuredSchema.optional(),
      warnings: z.array(z.string()),
      check: z.object({ separation: separationSchema, isLowDelay: z.boolean() }).optional(),
    })
    .optional(),
});

export type Progress = z.infer<typeof progressSchema>;
export type StoredTake = z.infer<typeof takeSchema>;
export type Posture = z.infer<typeof postureSchema>;
export type Separation = z.infer<typeof separationSchema>;
export type Outcome = NonNullable<Progress["outcome"]>;

export const otherEar = (ear: Ear): Ear => (ear === "left" ? "right" : "left");

export const missingEars = ({ takes }: Progress): Ear[] => EARS.filter((ear) => !takes[ear]);

/** The result goes with the takes that it was made from. */
export function withoutTakes(progress: Progress, ears: readonly Ear[]): Progress {
  const takes = { ...progress.takes };
  for (const ear of ears) delete takes[ear];
  return { ...progress, takes, outcome: undefined };
}

/** Takes hold only for the speakers, and the sweeps, that they were made with. */
export function fittedTo(progress: Progress, desk: string, sampleRate = progress.sampleRate): Progress {
  if (desk === progress.desk && sampleRate === progress.sampleRate) return progress;
  return { ...withoutTakes(progress, EARS), postures: {}, desk, sampleRate };
}

/** Ready to record `ears` again. Both ears share one plan, so a take that stays keeps its sweeps' length. */
export function readyFor(progress: Progress, ears: readonly Ear[]): Progress {
  const next = withoutTakes(progress, ears);
  return missingEars(next).length < EARS.length ? next : { ...next, sweepSeconds: SWEEP_SECONDS[next.way] };
}

/** The step that was asked for, or the ear that must come first. */
export function shownStep(progress: Progress): Step {
  if (progress.step !== "result" || progress.outcome) return progress.step;
  return missingEars(progress).at(0) ?? "right";
}

/** `ears` is [ear][pair][band], with the pairs in the order new filters, plain stereo, previous filters. */
export function meanOfEars(ears: number[][][]): Separation {
  const [fresh, plain, previous] = ears[0].map((bands, pair) =>
    bands.map((_, band) => ears.reduce((sum, ear) => sum + ear[pair][band], 0) / ears.length),
  );
  return { fresh, plain, previous };
}

/** Each band counts by its width in octaves. */
const overallDb = ([lowDb, highDb]: number[]): number => {
  const lowOctaves = Math.log2(2000 / 300);
  return (lowOctaves * lowDb + highDb) / (lowOctaves + 1);
};

export const isBetter = ({ fresh, plain, previous }: Separation): boolean =>
  overallDb(fresh) >= Math.max(overallDb(plain), overallDb(previous)) + LEAST_GAIN_DB;
