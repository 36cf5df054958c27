import * as z from "zod";
import { storedSignal } from "../../storage/stored.ts";
import { convertLengths, formatLength, type LengthUnit } from "./length.ts";

export const lengthUnit = storedSignal<LengthUnit>("units", "cm", z.enum(["cm", "in"]).parse);

/** A length to be read at a glance, in the user's unit: "60 cm", "23.6 in". */
export const lengthText = (metres: number): string =>
  `${formatLength(metres, lengthUnit.value)} ${lengthUnit.value}`;

/** To the nearest whole unit, for a length that nobody typed. */
export const roughLengthText = (metres: number): string =>
  `${Math.round(Number(formatLength(metres, lengthUnit.value)))} ${lengthUnit.value}`;

export const inUsersUnit = (sentence: string): string => convertLengths(sentence, lengthUnit.value);
