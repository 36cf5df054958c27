import { EarfieldError } from "../errors.ts";
import { millimetres } from "../geometry/millimetres.ts";
import { distance } from "../geometry/vector.ts";
import { driverPosition } from "./cup-geometry.ts";
import { controlPointsOf, type Headphones } from "./schema/headphones-schema.ts";

/** The solver's elements resolve the field down to about this far from a wall. */
const WALL_CLEARANCE_METRES = 0.001;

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
