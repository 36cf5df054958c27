import type { Pose } from "earfield";
import type { RoomPoint } from "../rig/layout-moves.ts";
import { type Bearing, SOURCE_RANGE_METRES } from "../sound/placing/placed-source.ts";
import { headRadiusPixels, type PlanPoint, type PlanView, pixelsBetween } from "./plan-view.ts";

/** Where the sources are drawn. Directions are true; distances are squeezed where they would leave the plan. */
export interface SourceRing {
  centre: PlanPoint;
  radiusPixels(distanceMetres: number): number;
  toPlan(azimuthDegrees: number, distanceMetres: number): PlanPoint;
  bearingAt(point: RoomPoint): Pick<Bearing, "azimuth" | "distance">;
}

const EDGE_PIXELS = 32;
const CLEAR_OF_HEAD_PIXELS = 22;
const LEAST_DEPTH_PIXELS = 40;

export function sourceRing(view: PlanView, seat: Pose): SourceRing {
  const centre = view.toPlan(seat.position);
  const [nearest, farthest] = SOURCE_RANGE_METRES;
  const room = Math.min(centre.x, view.width - centre.x, centre.y, view.height - centre.y) - EDGE_PIXELS;
  const inner = headRadiusPixels(view) + CLEAR_OF_HEAD_PIXELS;
  const outer = Math.max(inner + LEAST_DEPTH_PIXELS, Math.min(room, farthest * view.pixelsPerMetre));
  const pixelsPerMetre = (outer - inner) / (farthest - nearest);
  const radiusPixels = (metres: number): number => inner + (metres - nearest) * pixelsPerMetre;
  return {
    centre,
    radiusPixels,
    toPlan(azimuthDegrees, distanceMetres) {
      const [turn, radius] = [((azimuthDegrees + seat.yaw) * Math.PI) / 180, radiusPixels(distanceMetres)];
      return { x: centre.x - radius * Math.sin(turn), y: centre.y - radius * Math.cos(turn) };
    },
    bearingAt(point) {
      const at = view.toPlan(point);
      return {
        azimuth: (Math.atan2(centre.x - at.x, centre.y - at.y) * 180) / Math.PI - seat.yaw,
        distance: nearest + (pixelsBetween(at, centre) - inner) / pixelsPerMetre,
      };
    },
  };
}
