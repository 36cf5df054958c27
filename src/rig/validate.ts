import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import type * as z from "zod";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** Checks `value`, and reports the first fault by its key. `noun` is what to call the whole: "rig". */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  noun: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { issues } = result.error;
  // A newer version explains unknown keys, and a misspelt key explains a missing one.
  const issue =
    issues.find(({ path }) => path[0] === "version") ??
    issues.find(({ code }) => code === "unrecognized_keys") ??
    issues[0];
  const key = issue.path
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`))
    .join("");
  throw new EarfieldError(`${key ? `In the ${noun}, ${key.slice(1)}` : `The ${noun}`} ${issue.message}`);
}

const SYNTAX_CURES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  CommaExpected: "Put a comma before this",
  ColonExpected: "Put a colon after the key",
  CloseBraceExpected: "Close the object with }",
  CloseBracketExpected: "Close the list with ]",
  InvalidEscapeCharacter: "Write paths with / or with \\\\",
  InvalidUnicode: "Write paths with / or with \\\\",
  EndOfFileExpected: "Remove what follows the closing }",
};

/** JSON with comments and trailing commas. */
export function parseJsonText(source: string, noun: string): unknown {
  if (source.length > LIMITS.maxRigCharacters) {
    throw new EarfieldError(
      `The ${noun} is over ${LIMITS.maxRigCharacters} characters long. Check that this is the right file.`,
    );
  }
  const json = source.replace(/^\uFEFF/, "");
  if (!json.trim()) throw new EarfieldError(`The ${noun} is empty. It should hold one JSON object.`);
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(json, errors, { allowTrailingComma: true });
  } catch {
    throw new EarfieldError(`The ${noun} is nested too deeply to be one. Check that this is the right file.`);
  }
  if (errors.length === 0) return value;
  const { offset, length, error } = errors[0];
  const line = json.slice(0, offset).split(/\r\n?|\n/).length;
  const found = json.slice(offset, offset + Math.min(length, 30)).replace(/\p{Cc}/gu, "");
  const cure =
    SYNTAX_CURES[printParseErrorCode(error)] ??
    'Put keys and text in straight "double quotes", and write numbers as 0.5, with no unit';
  throw new EarfieldError(
    `The ${noun} is not valid JSON at line ${line}${found && `, near ${found}`}. ${cure}.`,
  );
}
