import * as z from "zod";
import { EarfieldError } from "../errors.ts";
import { distance, type Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { CONTROL_SURFACES, DRIVER_LAYOUTS, driverPosition, layoutOf, surfacePoints } from "./cup-geometry.ts";
import { routingKeys } from "./routing-schema.ts";
import { angle, choice, list, measure, position, quote, section, text } from "./schema-parts.ts";

/** The solver's elements resolve the field down to about this far from a wall. */
const WALL_CLEARANCE_METRES = 0.001;

const driverList = list(
  section({ polar: measure("degrees", 0, 90), angle: angle.default(0) }, '{ "polar": 55, "angle": 90 }'),
  "drivers",
  LIMITS.maxDrivers / 2,
);

const driversSchema = z.preprocess((drivers: number | z.input<typeof driverList>, context) => {
  if (Array.isArray(drivers)) return drivers;
  if (typeof drivers === "number" && drivers in DRIVER_LAYOUTS) return layoutOf(DRIVER_LAYOUTS[drivers]);
  const message = `is ${quote(drivers)}. Give ${Object.keys(DRIVER_LAYOUTS).join(", ")}, or a list such as [{ "polar": 55, "angle": 90 }].`;
  context.issues.push({ code: "custom", input: drivers, message });
  return z.NEVER;
}, driverList);

const surfaceName = choice(CONTROL_SURFACES);
const pointList = list(position, "control points", LIMITS.maxControlPoints);
/** Not a plain union, whose message could not say which point is wrong. */
const controlPointsSchema = z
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

const millimetres = (metres: number): string => `${Number((1000 * metres).toFixed(1))} mm`;

/** Refuses a cup that cannot be built. */
export function checkCup(cup: Headphones): void {
  const { drivers, cupRadius, rimHeight, driverRadius, controlPoints, routing = [] } = cup;
  const centres = drivers.map((place) => driverPosition(cup, place));
  centres.forEach((centre, driver) => {
    const other = centres.findIndex((place) => distance(place, centre) < 2 * driverRadius - 1e-9);
    if (other < driver) {
      throw new EarfieldError(
        `headphones.drivers[${other}] and [${driver}] overlap: their centres are ${millimetres(distance(centres[other], centre))} apart, and each has a radius of ${millimetres(driverRadius)}. Spread them out, lower driverRadius, or enlarge the cup.`,
      );
    }
    if (centre[2] < (0.99 * driverRadius * Math.hypot(centre[0], centre[1])) / cupRadius) {
      throw new EarfieldError(
        `headphones.drivers[${driver}] reaches below the cup's floor. Lower its polar angle, or raise rimHeight.`,
      );
    }
  });
  const outside = controlPointsOf(cup).findIndex(
    ([front, up, outward]) =>
      outward < 0 ||
      Math.hypot(front, up, Math.max(0, outward - rimHeight)) > cupRadius - WALL_CLEARANCE_METRES,
  );
  if (outside >= 0) {
    throw new EarfieldError(
      typeof controlPoints === "string"
        ? `The control points of "${controlPoints}" lie outside a cup of ${millimetres(cupRadius)} radius. Enlarge the cup, or list your own controlPoints.`
        : `headphones.controlPoints[${outside}] is outside the cup, or within 1 mm of its wall. Points are [front, up, outward] in metres, from the centre of the floor.`,
    );
  }
  if (routing.length > 2 * drivers.length) {
    throw new EarfieldError(
      `headphones.routing has ${routing.length} entries for ${2 * drivers.length} drivers. Remove the extra ones.`,
    );
  }
}
