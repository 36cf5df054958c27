import type * as z from "zod";
import { fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { angle, measure, position } from "./schema-parts.ts";

/** Where something stands: seen from the origin, or by its coordinates. */
export interface Place {
  /** Degrees from the front, positive to the left. */
  azimuth?: number;
  /** Degrees upward, 0 by default. */
  elevation?: number;
  /** Metres. A source is 1 m away by default. */
  distance?: number;
  /** Coordinates, in place of the angles and the distance. */
  position?: Vector3;
}

export const placeKeys = {
  azimuth: angle.optional(),
  elevation: measure("degrees", -90, 90).optional(),
  distance: measure("metres", 0, 50).optional(),
  position: position.optional(),
};

/** Requires one of the two ways of giving a place. */
export function placed<Schema extends z.ZodType<Place>>(schema: Schema): Schema {
  return schema
    .refine(
      (place) => (place.position ?? place.azimuth) !== undefined,
      'has no place. Give "azimuth" and "distance", or "position".',
    )
    .refine(
      (place) => !place.position || (place.azimuth ?? place.elevation ?? place.distance) === undefined,
      'is placed twice. Keep either "position", or "azimuth", "elevation" and "distance".',
    );
}

export function positionOf(
  { position, azimuth = 0, elevation = 0, distance }: Place,
  defaultDistanceMetres: number,
): Vector3 {
  return position
    ? [position[0], position[1], position[2]]
    : fromSpherical(azimuth, elevation, distance ?? defaultDistanceMetres);
}
