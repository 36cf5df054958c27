/** A place in the room, in metres: x front, y left. Height is not drawn. */
export type RoomPoint = readonly [number, number, number];

export interface PlanPoint {
  x: number;
  y: number;
}

/** The room seen from above, front at the top, in the SVG's own units. */
export interface PlanView {
  unitsPerMetre: number;
  toPlan(point: RoomPoint): PlanPoint;
  toRoom(point: PlanPoint): RoomPoint;
  /** The nearest place that is well within the drawing. */
  keepInside(point: RoomPoint): RoomPoint;
}

export const PLAN_WIDTH = 480;
export const PLAN_HEIGHT = 320;
const MARGIN = 64;
const EDGE = 24;

/** The largest view that holds all the points. */
export function fitPlan(points: RoomPoint[]): PlanView {
  const [front, side] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, size: Math.max(high - low, 0.5) };
  });
  const unitsPerMetre = Math.min(
    (PLAN_WIDTH - 2 * MARGIN) / side.size,
    (PLAN_HEIGHT - 2 * MARGIN) / front.size,
  );
  const within = (metres: number, middle: number, units: number): number => {
    const reach = (units / 2 - EDGE) / unitsPerMetre;
    return Math.min(middle + reach, Math.max(middle - reach, metres));
  };
  return {
    unitsPerMetre,
    toRoom: ({ x, y }) => [
      front.middle + (PLAN_HEIGHT / 2 - y) / unitsPerMetre,
      side.middle + (PLAN_WIDTH / 2 - x) / unitsPerMetre,
      0,
    ],
    keepInside: ([x, y, z]) => [within(x, front.middle, PLAN_HEIGHT), within(y, side.middle, PLAN_WIDTH), z],
    toPlan: ([x, y]) => ({
      x: PLAN_WIDTH / 2 - (y - side.middle) * unitsPerMetre,
      y: PLAN_HEIGHT / 2 - (x - front.middle) * unitsPerMetre,
    }),
  };
}

/** The view that keeps everything within `reachMetres` of `centre` inside the drawing. */
export function centredPlan([x, y]: RoomPoint, reachMetres: number): PlanView {
  const half = (reachMetres * (PLAN_HEIGHT / 2 - MARGIN)) / (PLAN_HEIGHT / 2 - EDGE);
  return fitPlan([
    [x - half, y - half, 0],
    [x + half, y + half, 0],
  ]);
}
