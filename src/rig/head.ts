import type { HeadSpec } from "./schema/head-schema.ts";

/** An average adult head, and the distance from centre to ear that SOFA assumes. */
export const DEFAULT_HEAD_RADIUS_METRES = 0.09;

export function headRadiusMetres(head: HeadSpec): number {
  return "radius" in head ? head.radius : DEFAULT_HEAD_RADIUS_METRES;
}
