import { closest, distance as editDistance } from "fastest-levenshtein";
import * as z from "zod";

/** The cure for a misspelt name: the nearest known one, or all of them when none is near. */
export function suggest(unknown: string, known: readonly string[]): string {
  const typed = unknown.slice(0, 60).toLowerCase();
  const lowerCase = known.map((name) => name.toLowerCase());
  const nearest =
    lowerCase.find((name) => typed.length > 1 && name.startsWith(typed)) ?? closest(typed, lowerCase);
  const isNear = nearest.startsWith(typed) || editDistance(typed, nearest) <= Math.max(2, nearest.length / 2);
  return isNear ? `Did you mean "${known[lowerCase.indexOf(nearest)]}"?` : `Use one of: ${known.join(", ")}.`;
}

export function quote(value: unknown): string {
  const text = typeof value === "number" ? String(value) : (JSON.stringify(value) ?? String(value));
  return text.length > 60 ? `${text.slice(0, 57)}…` : text;
}

/** An error message for a value that should have been `wanted`. */
export function expected(wanted: string): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      input === undefined ? `is missing. Give ${wanted}.` : `is ${quote(input)}, but must be ${wanted}.`,
  };
}

/** An object whose unknown keys are errors that suggest the nearest name. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
  example: string,
): z.ZodObject<Shape, z.core.$strict> {
  const names = Object.keys(shape).filter((name) => name !== "$schema");
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `has an unknown key ${quote(issue.keys[0])}. ${suggest(issue.keys[0], names)}`
        : expected(`an object such as ${example}`).error(issue),
  }) as z.ZodObject<Shape, z.core.$strict>;
}

export function measure(unit: string, min: number, max: number): z.ZodNumber {
  const message = expected(`a number${unit && ` of ${unit}`} from ${min} to ${max}`);
  return z.number(message).min(min, message).max(max, message);
}

export function count(min: number, max: number): z.ZodNumber {
  const message = expected(`a whole number from ${min} to ${max}`);
  return z.number(message).min(min, message).max(max, message).multipleOf(1, message);
}

export function choice<const Names extends readonly [string, ...string[]]>(
  names: Names,
): z.ZodEnum<{ [Name in Names[number]]: Name }> {
  return z.enum(names, { error: ({ input }) => `is ${quote(input)}. ${suggest(String(input), names)}` });
}

export function list<Item extends z.ZodType>(
  item: Item,
  noun: string,
  max: number,
  min = 1,
): z.ZodArray<Item> {
  return z
    .array(item, expected(`a list of ${noun}, in square brackets`))
    .min(min, `is empty. List the ${noun}.`)
    .max(max, `lists more than the limit of ${max} ${noun}. Remove some.`);
}

/** A stored format's version, which may be left out. */
export function versionKey<Version extends number>(current: Version): z.ZodDefault<z.ZodLiteral<Version>> {
  const error = ({ input }: { input?: unknown }): string =>
    typeof input === "number"
      ? `is ${input}, but this earfield reads version ${current}. Update earfield, or correct the number.`
      : `is ${quote(input)}, but must be a number. Write ${current}, with no quotes.`;
  return z.literal(current, { error }).default(current as z.core.util.NoUndefined<Version>);
}

export const angle = measure("degrees", -360, 360);
const coordinate = measure("metres", -50, 50);
export const position = z
  .tuple([coordinate, coordinate, coordinate], expected("[x, y, z] in metres (front, left, up)"))
  .readonly();
export const flag = z.boolean(expected("true or false, without quotes"));
export const text = z
  .string(expected("text in double quotes"))
  .max(1000, "is over 1000 characters. Shorten it.");
/** Where an editor finds the JSON Schema. It means nothing to earfield. */
export const editorKeys = { $schema: text.optional() };
