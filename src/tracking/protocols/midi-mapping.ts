import * as z from "zod";
import { validate } from "../../rig/validate.ts";
import type { TrackerAxis } from "../tracker.ts";
import { CENTRE_14_BIT, type ControlMessage, LOW_BYTE_OFFSET, parseControlMessage } from "./midi-message.ts";
import type { Reading } from "./reading.ts";

export type MidiControl =
  | { kind: "pitch-bend"; channel: number }
  /** For 14 bits, `controller` carries the high byte and `controller` + 32 the low. */
  | { kind: "7-bit" | "14-bit-high-first" | "14-bit-low-first"; channel: number; controller: number };

/** Which control moves which axis. Plain JSON. */
export interface MidiMapping {
  version: 1;
  /** `range` is the control's whole travel, in degrees or metres. Its middle is zero. */
  axes: Partial<Record<TrackerAxis, MidiControl & { range: number }>>;
}

const AXES = ["x", "y", "z", "yaw", "pitch", "roll"] as const;

export function parseMidiMapping(value: unknown): MidiMapping {
  const whole = (lowest: number, highest: number): z.ZodInt => {
    const cure = `must be a whole number from ${lowest} to ${highest}.`;
    return z.int(cure).min(lowest, cure).max(highest, cure);
  };
  const rangeCure = "must be the control's whole travel in degrees or metres, above 0 and up to 720.";
  const shared = {
    channel: whole(1, 16),
    range: z.number(rangeCure).positive(rangeCure).max(720, rangeCure),
  };
  const binding = z.discriminatedUnion(
    "kind",
    [
      z.object({ kind: z.literal("pitch-bend"), ...shared }),
      z.object({ kind: z.literal("7-bit"), controller: whole(0, 127), ...shared }),
      z.object({
        kind: z.enum(["14-bit-high-first", "14-bit-low-first"]),
        controller: whole(0, 31),
        ...shared,
      }),
    ],
    "is not a known kind of control. Learn the control again.",
  );
  const schema = z.object(
    {
      version: z.literal(1, "must be 1. Update earfield, or learn the controls again."),
      axes: z.partialRecord(z.enum(AXES), binding, `must be an object with keys among ${AXES.join(", ")}.`),
    },
    "must be an object with a version and axes. Learn the controls again.",
  );
  return validate(schema, value, "MIDI mapping");
}

const addressOf = (control: MidiControl): string =>
  `${control.channel} ${control.kind === "pitch-bend" ? control.kind : control.controller}`;

/** A control moves one axis, so it leaves any other that it had. */
export function bindControl(
  mapping: MidiMapping,
  axis: TrackerAxis,
  control: MidiControl,
  range = ["x", "y", "z"].includes(axis) ? 1 : 180,
): MidiMapping {
  const others = Object.entries(mapping.axes).filter(([, bound]) => addressOf(bound) !== addressOf(control));
  const axes = { ...Object.fromEntries(others), [axis]: { ...control, range } };
  return parseMidiMapping({ version: 1, axes });
}

export class MappingDecoder {
  private readonly values: Record<TrackerAxis, number> = { x: 0, y: 0, z: 0, yaw: 0, pitch: 0, roll: 0 };
  /** The latest byte of every controller, by `128 × channel + controller`. */
  private readonly bytes = new Map<number, number>();

  constructor(public mapping: MidiMapping) {}

  decode(bytes: readonly number[]): Reading | undefined {
    const message = parseControlMessage(bytes);
    if (!message) return undefined;
    if (message.kind === "controller")
      this.bytes.set(128 * message.channel + message.controller, message.value);
    const moved: TrackerAxis[] = [];
    for (const axis of AXES) {
      const binding = this.mapping.axes[axis];
      const value = binding && this.valueAfter(message, binding);
      if (!binding) this.values[axis] = 0;
      if (!binding || value === undefined) continue;
      this.values[axis] = (binding.range / 2) * (value / CENTRE_14_BIT - 1);
      moved.push(axis);
    }
    if (moved.length === 0) return undefined;
    const { x, y, z, ...angles } = this.values;
    const part = { name: moved[0], of: Object.keys(this.mapping.axes).length };
    return { pose: { position: [x, y, z], ...angles }, part };
  }

  /** On a 14-bit scale, if `message` completes a value of `control`. */
  private valueAfter(message: ControlMessage, control: MidiControl): number | undefined {
    if (message.channel !== control.channel) return undefined;
    if (control.kind === "pitch-bend") return message.kind === "pitch-bend" ? message.value : undefined;
    const last = control.controller + (control.kind === "14-bit-high-first" ? LOW_BYTE_OFFSET : 0);
    if (message.kind !== "controller" || message.controller !== last) return undefined;
    const key = 128 * control.channel + control.controller;
    const high = this.bytes.get(key);
    const low = control.kind === "7-bit" ? 0 : (this.bytes.get(key + LOW_BYTE_OFFSET) ?? 0);
    return high === undefined ? undefined : 128 * high + low;
  }
}
