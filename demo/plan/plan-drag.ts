import type { RoomPoint } from "../rig/layout-moves.ts";
import type { PlanView } from "./plan-view.ts";

/** A press that wanders less than this is no drag. */
const SLACK_PIXELS = 3;

/** [front, left] */
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowUp: [1, 0],
  ArrowDown: [-1, 0],
  ArrowLeft: [0, 1],
  ArrowRight: [0, -1],
};

export const isShortcut = (event: KeyboardEvent): boolean => event.altKey || event.ctrlKey || event.metaKey;

/** The way that an arrow key points on the plan, as [front, left]. */
export const arrowOf = (event: KeyboardEvent): [number, number] | undefined =>
  isShortcut(event) ? undefined : ARROWS[event.key];

/** For `touchstart`: browsers ignore `touch-action` inside an SVG, and would scroll the page. */
export const holdPageStill = (event: TouchEvent): void => event.preventDefault();

/**
 * Call it when a pointer goes down on the plan. `onMove` is told where it is and where it began, until it
 * lifts or the browser takes it away. `onEnd` is told which.
 */
export function dragOnPlan(
  down: PointerEvent,
  view: PlanView,
  onMove: (to: RoomPoint, from: RoomPoint) => void,
  onEnd?: (wasLifted: boolean) => void,
): void {
  const handle = down.currentTarget;
  if (down.button !== 0 || !(handle instanceof SVGElement)) return;
  const inRoom = ({ clientX, clientY }: PointerEvent): RoomPoint =>
    view.toRoom(
      new DOMPoint(clientX, clientY).matrixTransform(handle.ownerSVGElement?.getScreenCTM()?.inverse()),
    );
  const from = inRoom(down);
  const ended = new AbortController();
  const on = (type: "pointermove" | "pointerup" | "lostpointercapture", act: (event: PointerEvent) => void) =>
    handle.addEventListener(type, (event) => event.pointerId === down.pointerId && act(event), {
      signal: ended.signal,
    });
  const end = (event: PointerEvent): void => {
    ended.abort();
    onEnd?.(event.type === "pointerup");
  };
  let isDragging = false;
  handle.setPointerCapture(down.pointerId);
  on("pointermove", (event) => {
    isDragging ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) >= SLACK_PIXELS;
    if (isDragging) onMove(inRoom(event), from);
  });
  on("pointerup", end);
  on("lostpointercapture", end);
}
