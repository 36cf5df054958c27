import * as z from "zod";
import type { LengthUnit } from "./length.ts";
import { storedSignal } from "./stored.ts";

export const lengthUnit = storedSignal<LengthUnit>("units", "cm", z.enum(["cm", "in"]).parse);
