import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { checkCup } from "./check-cup.ts";
import { checkLayout } from "./check-layout.ts";
import { decodeText } from "./decode-text.ts";
import { rigOfIemLayout } from "./iem-layout.ts";
import { presetNames, presetRig } from "./presets.ts";
import { type Rig, type RigInput, routingOf } from "./rig.ts";
import { channelsOf } from "./routing.ts";
import { rigSchema } from "./schema/rig-schema.ts";
import { quote, suggest } from "./schema/schema-parts.ts";
import { parseJsonText, validate } from "./validate.ts";

/** Each driver's output channel, counted from 0. */
export const outputChannels = (rig: Rig): number[] => channelsOf(routingOf(rig));

function checkedRig(value: unknown): Rig {
  const rig = validate(rigSchema, rigOfIemLayout(value) ?? value, "rig");
  outputChannels({ ...rig, audition: undefined });
  checkLayout(rig);
  if (rig.headphones) checkCup(rig.headphones);
  return rig;
}

/** Checks a rig object, or looks up a preset, and fills in the defaults. */
export function parseRig(input: RigInput): Rig {
  if (typeof input !== "string") return checkedRig(input);
  const preset = presetRig(input);
  if (!preset) throw new EarfieldError(`There is no preset ${quote(input)}. ${suggest(input, presetNames)}`);
  return checkedRig(preset);
}

/** Checks the text of a rig file, or its bytes in UTF-8, UTF-16 or Windows-1252, and fills in the defaults. */
export function parseRigText(source: string | Uint8Array): Rig {
  // No character takes more than four bytes, so what is cut short here is still refused as too long.
  const text =
    typeof source === "string" ? source : decodeText(source.subarray(0, 4 * (LIMITS.maxRigCharacters + 2)));
  return checkedRig(parseJsonText(text, "rig"));
}
