import * as z from "zod";
import { ENGINE_LIMITS, type PageToEngine } from "../../../engine/remote-protocol.ts";
import { LIMITS } from "../../../limits.ts";
import { BED_LAYOUTS, MUSIC_WAYS } from "../../../scene/beds.ts";
import { CHANNEL_LABELS } from "../../../scene/channel-map.ts";

const MAX_NAME_CHARACTERS = 4096;
/** A response for each driver, and a head for each listener and for the audition. */
const MAX_FILES = LIMITS.maxDrivers + LIMITS.maxListeners + 1;

const within = (limit: number): z.ZodNumber => z.number().min(-limit).max(limit);
const metres = within(LIMITS.maxTrackerMetres);
const position = z.tuple([metres, metres, metres]);
const positions = z.array(position).min(1).max(LIMITS.maxConvolverInputs);
const name = z.string().max(MAX_NAME_CHARACTERS);
const sha256 = z.string().regex(/^[\da-f]{64}$/);
const isOn = z.boolean();
const sampleRate = z.int().min(LIMITS.minSampleRateHz).max(LIMITS.maxSampleRateHz);

export const fileNoteSchema = z.strictObject({ name, sha256 });
export const volumeSchema = z.number().min(0).max(ENGINE_LIMITS.volume);

/** Unlike a scene's bed, it cannot name a file. */
const bed = z.strictObject({
  layout: z.enum(BED_LAYOUTS).or(z.array(z.enum(CHANNEL_LABELS)).max(LIMITS.maxConvolverInputs)),
  width: z.number().optional(),
  playAs: z.enum(MUSIC_WAYS).optional(),
});
export const placingSchema = z.union([z.strictObject({ positions }), z.strictObject({ bed }), z.null()]);

const command = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({ type: z.literal(type), id: z.int(), ...shape });

const pageMessage = z.discriminatedUnion("type", [
  command("rig", {
    rig: z.looseObject({}),
    files: z.array(fileNoteSchema.extend({ length: z.int().min(0).optional() })).max(MAX_FILES),
  }),
  command("read-file", { sha256 }),
  command("clip", {
    sound: z.enum(["file", "built-in"]),
    name,
    channels: z.int().min(1).max(LIMITS.maxConvolverInputs),
    sampleRate,
  }),
  command("sound", {
    sound: z.enum(["own", "file", "built-in"]),
    isPlaying: z.boolean(),
    placing: placingSchema,
    fromSeconds: z.number().min(0).optional(),
    loops: z.boolean().optional(),
  }),
  command("play-over", { channels: z.literal(2), sampleRate }),
  command("volume", { linear: volumeSchema }),
  command("bypass", { isOn }),
  command("solo", { output: z.int().min(0).nullable() }),
  command("borrow", { isOn }),
  command("login", { isOn }),
  z.strictObject({
    type: z.literal("head"),
    listener: z.int().min(0),
    // The engine itself drops a pose that cannot be true.
    offset: z
      .object({
        position: z.tuple([z.number(), z.number(), z.number()]),
        yaw: z.number(),
        pitch: z.number(),
        roll: z.number(),
      })
      .nullable(),
    ageMs: z.number(),
    errorMetres: z.number().optional(),
  }),
  z.strictObject({ type: z.literal("sources"), positions }),
]);

export function parsePageMessage(text: string): PageToEngine | undefined {
  try {
    return pageMessage.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
