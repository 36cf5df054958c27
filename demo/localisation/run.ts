import { parseRig, type RigInput } from "earfield";
import * as z from "zod";

export const MAX_CONDITIONS = 6;
export const MAX_NAME_LENGTH = 60;
export const TRIALS_RANGE = [1, 500] as const;
export const SEED_RANGE = [0, 2 ** 32 - 1] as const;
/** The burst's RMS level in dB of full scale, before roving and before the rig's filters. */
export const LEVEL_DB = { min: -60, start: -40, max: -20 } as const;

const direction = z.object({ azimuth: z.number(), elevation: z.number().min(-90).max(90) });

const condition = z.object({
  name: z.string(),
  rig: z.unknown().transform((rig) => parseRig(rig as RigInput)),
});

export const setupSchema = z.object({
  conditions: z.array(condition).max(MAX_CONDITIONS),
  trialsEach: z.int().min(TRIALS_RANGE[0]).max(TRIALS_RANGE[1]),
  seed: z.int().min(SEED_RANGE[0]).max(SEED_RANGE[1]),
});

const trial = z.object({
  condition: z.int().min(0),
  target: direction,
  roveDb: z.number().min(-5).max(5),
  noiseSeed: z.int(),
});

const answer = z.object({
  response: direction,
  by: z.enum(["pointer", "head"]),
  levelDb: z.number().min(LEVEL_DB.min).max(LEVEL_DB.max),
});

/** The trials are stored too, so that a run means the same whatever later becomes of the planner. */
export const runSchema = setupSchema
  .extend({
    startedAt: z.iso.datetime(),
    trials: z.array(trial),
    /** In the order of `trials`. */
    answers: z.array(answer),
    isSetAside: z.boolean(),
  })
  .refine(
    (run) =>
      run.answers.length <= run.trials.length &&
      run.trials.every(({ condition }) => condition < run.conditions.length),
  );

export type Direction = z.output<typeof direction>;
export type Condition = z.output<typeof condition>;
export type Setup = z.output<typeof setupSchema>;
export type Trial = z.output<typeof trial>;
export type Answer = z.output<typeof answer>;
export type Run = z.output<typeof runSchema>;

export const isComplete = (run: Run): boolean => run.answers.length === run.trials.length;
