import type { Pose } from "earfield";
import { composePoses } from "earfield/tracking";
import { useRef } from "preact/hooks";
import { engine } from "../playback/engine.ts";
import { isRemote } from "../remote/mode.ts";
import { NO_OFFSET } from "../tracking/drag-tracker.ts";
import type { HeadTracking } from "../tracking/tracking.ts";
import { useSampled } from "../ui/use-sampled.ts";

/** How often the head is looked at. The engine of `earfield play` may begin to move it with no notice. */
const PERIOD_MS = { byHand: 16, tracked: 50, remoteSeat: 500 };
/** Twice the rounding of the figures. */
const ARRIVED = { metres: 2e-4, degrees: 0.2 };
/** About a pixel. A tracked head always trembles, and so small a change is drawn only now and then. */
const TREMBLE = { metres: 0.002, degrees: 1, everyMs: 500 };

const rounded = (value: number, places: number): number => Number(value.toFixed(places));

const figuresOf = ({ position, yaw, pitch, roll }: Pose): number[] => [
  ...position.map((metres) => rounded(metres, 4)),
  ...[yaw, pitch, roll].map((degrees) => rounded(degrees, 1)),
];

const areWithin = (one: number[], other: number[], { metres, degrees }: typeof ARRIVED): boolean =>
  one.every((figure, at) => Math.abs(figure - other[at]) < (at < 3 ? metres : degrees));

/** [x, y, z, yaw, pitch, roll] of the engine's pose. It is looked at only while it may be on the move. */
export function useHeadFigures(tracking: HeadTracking): number[] {
  // A new engine begins at the seat, so its arrival must draw the head again.
  void engine.value;
  const dragged = tracking.running.value?.dragged;
  const goal = figuresOf(composePoses(tracking.seat.value, dragged?.offset.value ?? NO_OFFSET));
  const isMoving = tracking.isFollowing.value || !areWithin(figuresOf(tracking.pose()), goal, ARRIVED);
  const held = useRef({ figures: goal, sinceMs: Number.NEGATIVE_INFINITY });
  const read = (): number[] => {
    const [figures, nowMs] = [figuresOf(tracking.pose()), performance.now()];
    const isRecent = isMoving && !dragged && nowMs - held.current.sinceMs < TREMBLE.everyMs;
    if (!isRecent || !areWithin(figures, held.current.figures, TREMBLE))
      held.current = { figures, sinceMs: nowMs };
    return held.current.figures;
  };
  const periodMs = isMoving ? PERIOD_MS[dragged ? "byHand" : "tracked"] : PERIOD_MS.remoteSeat;
  return useSampled(read, periodMs, isMoving || isRemote);
}
