// The loudspeaker layouts of the IEM plug-ins, which SPARTA writes too. Their angles are earfield's own.
import * as z from "zod";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { RigObject } from "./rig.ts";
import { angle, count, expected, flag, list, measure } from "./schema/schema-parts.ts";
import { validate } from "./validate.ts";

const NOUN = "IEM layout";
const AN_ELEMENT = expected('an object such as { "Azimuth": 30, "Elevation": 0, "Radius": 2, "Channel": 1 }');

/** An imaginary speaker only steers a decoder, so its other keys may hold anything. */
const imaginarySchema = z.object({ IsImaginary: flag.optional(), Imaginary: flag.optional() }, AN_ELEMENT);

const realSchema = z.object({
  Azimuth: angle,
  Elevation: measure("degrees", -90, 90).default(0),
  Radius: measure("metres", 0.1, 50).default(1),
  Channel: count(1, LIMITS.maxDrivers).optional(),
  Gain: measure("", -10, 10)
    .refine(
      (gain) => Math.abs(gain) >= 0.001,
      "silences a real speaker. Raise it, or make the speaker imaginary.",
    )
    .default(1),
});

const keyOf = (value: unknown, key: string): unknown =>
  value instanceof Object ? (value as Record<string, unknown>)[key] : undefined;

const layoutIn = (value: unknown): unknown =>
  keyOf(value, "LoudspeakerLayout") ?? keyOf(value, "GenericLayout");

/** Undefined if `value` is not one of IEM's files. */
export function rigOfIemLayout(value: unknown): RigObject | undefined {
  if (keyOf(value, "speakers") !== undefined) return undefined;
  const decoder = keyOf(value, "Decoder");
  const layout = layoutIn(value) ?? layoutIn(decoder) ?? keyOf(value, "Loudspeakers");
  if (layout === undefined && decoder === undefined) return undefined;
  if (layout === undefined) {
    throw new EarfieldError(
      'This IEM file holds a decoder, but not where its speakers stand. Export it from AllRADecoder again, with "Export Layout" on.',
    );
  }
  // Early versions wrote the list with no object around it.
  const listed = Array.isArray(layout)
    ? layout
    : (keyOf(layout, "Loudspeakers") ?? keyOf(layout, "Elements"));
  const elements = validate(list(z.unknown(), "loudspeakers", 2 * LIMITS.maxDrivers), listed, NOUN);
  const speakers = elements.flatMap((element, index) => {
    const noun = `${NOUN}'s loudspeaker ${index + 1}`;
    const { IsImaginary, Imaginary } = validate(imaginarySchema, element, noun);
    if (IsImaginary ?? Imaginary) return [];
    const { Azimuth, Elevation, Radius, Channel, Gain } = validate(realSchema, element, noun);
    return {
      azimuth: Azimuth,
      elevation: Elevation,
      distance: Radius,
      channel: Channel,
      ...(Math.abs(Gain) !== 1 && { trimDb: Number((20 * Math.log10(Math.abs(Gain))).toFixed(4)) }),
      ...(Gain < 0 && { invert: true }),
    };
  });
  if (speakers.length === 0) {
    throw new EarfieldError(`Every loudspeaker in the ${NOUN} is imaginary. Add the real ones.`);
  }
  const isWired = speakers.every(({ channel }) => channel !== undefined);
  return { speakers: isWired ? speakers.sort((a, b) => Number(a.channel) - Number(b.channel)) : speakers };
}
