import { parseRig, type Rig, type RigInput } from "earfield";
import { type Cup, cupOf, hasSpeakers } from "./kinds.ts";

/** A micrometre is 0.02° of phase at 20 kHz. */
const DECIMALS = 6;
const LINE_LENGTH = 100;
const MAX_FILE_NAME_LENGTH = 60;

/** For `JSON.stringify`. Very small values of `beta` are meant. */
const roundNumbers = (key: string, value: unknown): unknown =>
  typeof value === "number" && key !== "beta" ? Number(value.toFixed(DECIMALS)) : value;

const sortKeys = (value: unknown): unknown =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
    : value;

/** The same text for a rig, or a part of one, as for its copy from a file, a link or storage. */
export const fingerprint = (part: unknown): string =>
  JSON.stringify(part, (key, value) => sortKeys(roundNumbers(key, value)));

/** A cup is not rounded, since its solved tables are found by its exact shape. A stock layout goes by its count. */
function tidyCup(cup: Cup): object {
  const counted = { ...cup, drivers: cup.drivers.length };
  try {
    const stock = cupOf(parseRig({ headphones: counted }));
    return JSON.stringify(stock?.drivers) === JSON.stringify(cup.drivers) ? counted : cup;
  } catch {
    return cup;
  }
}

/** The rig as a person would write it. */
export function tidyRig(rig: Rig): object {
  const tidy = JSON.parse(JSON.stringify(rig, roundNumbers));
  if (!hasSpeakers(rig)) tidy.speakers = undefined;
  const cup = cupOf(rig);
  if (cup) tidy.headphones = tidyCup(cup);
  try {
    parseRig(tidy as RigInput);
    return tidy;
  } catch {
    // Parts that only just fit would touch once rounded.
    return rig;
  }
}

/** JSON, with each part on one line if it fits there. */
function layOut(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const parts = Object.entries(value)
    .filter(([, part]) => part !== undefined)
    .map(([key, part]) => (isList ? "" : `"${key}": `) + layOut(part, inner));
  const line = isList ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
  if (indent !== "" && indent.length + line.length <= LINE_LENGTH) return line;
  const [open, close] = isList ? "[]" : "{}";
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}

export const rigFileText = (rig: Rig): string => `${layOut(tidyRig(rig), "")}\n`;

/** Letters, digits and hyphens only, so that no shell or file system finds a meaning in it. */
export function rigFileName({ name = "" }: Rig): string {
  const words = name.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["rig"];
  return `${[...words.join("-")].slice(0, MAX_FILE_NAME_LENGTH).join("")}.json`;
}
