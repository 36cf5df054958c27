import * as z from "zod";
import type { Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { CONTROL_SURFACES, DRIVER_LAYOUTS, layoutOf, surfacePoints } from "../cup-geometry.ts";
import { routingKeys } from "./routing-schema.ts";
import { angle, choice, list, measure, position, quote, section, text } from "./schema-parts.ts";

const driverList = list(
  section({ polar: measure("degrees", 0, 90), angle: angle.default(0) }, '{ "polar": 55, "angle": 90 }'),
  "drivers",
  LIMITS.maxDrivers / 2,
);

export const driversSchema = z.preprocess((drivers: number | z.input<typeof driverList>, context) => {
  if (Array.isArray(drivers)) return drivers;
  if (typeof drivers === "number" && drivers in DRIVER_LAYOUTS) return layoutOf(DRIVER_LAYOUTS[drivers]);
  const message = `is ${quote(drivers)}. Give ${Object.keys(DRIVER_LAYOUTS).join(", ")}, or a list such as [{ "polar": 55, "angle": 90 }].`;
  context.issues.push({ code: "custom", input: drivers, message });
  return z.NEVER;
}, driverList);

export const surfaceName = choice(CONTROL_SURFACES);
export const pointList = list(position, "control points", LIMITS.maxControlPoints);
/** Not a plain union, whose message could not say which point is wrong. */
export const controlPointsSchema = z
  .custom<z.input<typeof surfaceName | typeof pointList>>()
  .superRefine((value, context) => {
    const { error } = (typeof value === "string" ? surfaceName : pointList).safeParse(value);
    for (const { path, message } of error?.issues ?? []) context.addIssue({ code: "custom", path, message });
  });

export const headphonesSchema = section(
  {
    drivers: driversSchema.prefault(9),
    cupRadius: measure("metres", 0.02, 0.12).default(0.06),
    rimHeight: measure("metres", 0, 0.05).default(0.01),
    driverRadius: measure("metres", 0.001, 0.03).default(0.005),
    reflection: measure("", 0, 1).default(0),
    controlPoints: controlPointsSchema.default("small-sparse"),
    /** The head whose field is reproduced. The presets and new layouts have the wide patch. */
    earlessHead: choice(["small-patch", "wide-patch"]).default("small-patch"),
    /** A prototype's responses from each driver to each control point, in place of the simulated ones. */
    measured: text.optional(),
    /** For each driver: the left cup's, then the right's. */
    routing: z
      .array(section(routingKeys, '{ "channel": 3, "trimDb": -1 }'), "must be a list, in square brackets.")
      .optional(),
  },
  '{ "drivers": 9, "cupRadius": 0.04 }',
);

export type Headphones = z.output<typeof headphonesSchema>;

export function controlPointsOf({ controlPoints, cupRadius }: Headphones): readonly Vector3[] {
  return typeof controlPoints === "string" ? surfacePoints(controlPoints, cupRadius) : controlPoints;
}
