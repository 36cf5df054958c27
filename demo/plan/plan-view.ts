import { type Layout, middleOf, type RoomPoint } from "../rig/layout-moves.ts";

export interface PlanPoint {
  x: number;
  y: number;
}

export interface PlanSize {
  width: number;
  height: number;
}

/** The room seen from above, front at the top, in CSS pixels. */
export interface PlanView extends PlanSize {
  pixelsPerMetre: number;
  toPlan(point: RoomPoint): PlanPoint;
  toRoom(point: PlanPoint): RoomPoint;
  /** The nearest place that is at least `edgePixels` within the drawing. */
  keepInside(point: RoomPoint, edgePixels?: number): RoomPoint;
}

/** Room for a speaker's symbol, its measure, and a little more to drag it into. */
const SPEAKER_MARGIN_PIXELS = 76;
const EDGE_PIXELS = 30;
/** The floor that is shown around a seat: at least the sweet-spot map, and more in a big room. */
const SEAT_REACH = { leastMetres: 0.36, ofFarthestSpeaker: 0.56, wornMetres: 0.65 };
const HEAD_RADIUS_METRES = 0.0875;
/** In a big room a head is drawn larger than life. */
const MIN_HEAD_PIXELS = 19;

export const pixelsBetween = (a: PlanPoint, b: PlanPoint): number => Math.hypot(a.x - b.x, a.y - b.y);

export const headRadiusPixels = (view: PlanView): number =>
  Math.max(MIN_HEAD_PIXELS, HEAD_RADIUS_METRES * view.pixelsPerMetre);

/** The SVG rotation that turns a symbol's front, drawn downward, toward `target`. */
export const turnTowardDegrees = (at: PlanPoint, target: PlanPoint): number =>
  (Math.atan2(at.x - target.x, target.y - at.y) * 180) / Math.PI;

/** The scale at which every mark keeps its margin along one axis, and what is in the middle at a given scale. */
function fitAxis(marks: { point: RoomPoint; margin: number }[], axis: number, pixels: number) {
  const scales = marks.flatMap((low) =>
    marks
      .filter((high) => high.point[axis] > low.point[axis])
      .map((high) => (pixels - low.margin - high.margin) / (high.point[axis] - low.point[axis])),
  );
  const ends = (scale: number, side: number): number[] =>
    marks.map(({ point, margin }) => point[axis] + (side * margin) / scale);
  return {
    scale: Math.min(...scales),
    middleAt: (scale: number) => (Math.min(...ends(scale, -1)) + Math.max(...ends(scale, 1))) / 2,
  };
}

/** The largest view that holds the speakers, and some floor around each seat. */
export function fitPlan({ speakers, listeners }: Layout, size: PlanSize): PlanView {
  const { width, height } = size;
  const seats = middleOf(listeners);
  const ahead = speakers.map(
    ({ position }) => SEAT_REACH.ofFarthestSpeaker * Math.abs(position[0] - seats[0]),
  );
  const reach = speakers.length === 0 ? SEAT_REACH.wornMetres : Math.max(SEAT_REACH.leastMetres, ...ahead);
  const margin = Math.min(SPEAKER_MARGIN_PIXELS, width / 6, height / 4);
  const marks = [
    ...speakers.map(({ position }) => ({ point: position, margin })),
    ...listeners.flatMap(({ position: [x, y] }) =>
      [-reach, reach].map((off) => ({ point: [x + off, y + off, 0] as const, margin: EDGE_PIXELS })),
    ),
  ];
  const axes = [fitAxis(marks, 0, height), fitAxis(marks, 1, width)];
  const pixelsPerMetre = Math.max(1, Math.min(axes[0].scale, axes[1].scale));
  const [front, left] = axes.map(({ middleAt }) => middleAt(pixelsPerMetre));
  const within = (metres: number, middle: number, pixels: number): number =>
    Math.min(middle + pixels / pixelsPerMetre, Math.max(middle - pixels / pixelsPerMetre, metres));
  return {
    width,
    height,
    pixelsPerMetre,
    toPlan: ([x, y]) => ({
      x: width / 2 - (y - left) * pixelsPerMetre,
      y: height / 2 - (x - front) * pixelsPerMetre,
    }),
    toRoom: ({ x, y }) => [
      front + (height / 2 - y) / pixelsPerMetre,
      left + (width / 2 - x) / pixelsPerMetre,
      0,
    ],
    keepInside: ([x, y, z], edgePixels = EDGE_PIXELS) => [
      within(x, front, height / 2 - edgePixels),
      within(y, left, width / 2 - edgePixels),
      z,
    ],
  };
}
