import type { MidiMapping } from "earfield/tracking";
import * as z from "zod";

export const TRACKER_KINDS = ["camera", "midi", "network", "file"] as const;
export const AXES = ["x", "y", "z", "yaw", "pitch", "roll"] as const;
export const MAX_DELAY_MS = 300;

const adjustmentsSchema = z.object({
  inverted: z.partialRecord(z.enum(AXES), z.boolean()).default({}),
  /** On top of the delay that the tracker assumes by itself. */
  extraDelayMs: z.number().min(0).max(MAX_DELAY_MS).default(0),
});

/** One listener's. What is damaged or missing falls back by itself, and spares the rest. */
export const trackingSettingsSchema = z.object({
  kind: z.enum(TRACKER_KINDS).catch("camera"),
  /** Kept for each kind: a camera's delay says nothing of a MIDI tracker's. */
  adjustments: z.record(z.string(), adjustmentsSchema).catch({}),
  midiDevice: z.enum(["auto", "supperware", "mrheadtracker", "learnt"]).catch("auto"),
  midiMode: z.enum(["angles", "quaternion"]).catch("quaternion"),
  /** Empty to find it by name. */
  midiPort: z.string().catch(""),
  // The tracker checks what is inside.
  midiMapping: z
    .custom<MidiMapping>((value) => typeof value === "object" && value !== null)
    .optional()
    .catch(undefined),
  /** Absent for any port that the server listens on. */
  udpPort: z.int().min(1).max(65_535).optional().catch(undefined),
  /** Absent to go by the server, or by the address. */
  oscTurn: z.enum(["head", "scene"]).optional().catch(undefined),
  /** What release 0.1.0 stored in place of `oscTurn`. */
  senderInverts: z.boolean().catch(true),
  admScaleMetres: z.number().min(0.01).max(100).catch(1),
  loop: z.boolean().catch(true),
});

export type TrackingSettings = z.infer<typeof trackingSettingsSchema>;
export type Adjustments = z.infer<typeof adjustmentsSchema>;

export const adjustmentsOf = ({ adjustments, kind }: TrackingSettings): Adjustments =>
  adjustments[kind] ?? adjustmentsSchema.parse({});

export const oscTurnOf = ({ oscTurn, senderInverts }: TrackingSettings): TrackingSettings["oscTurn"] =>
  oscTurn ?? (senderInverts ? undefined : "head");
