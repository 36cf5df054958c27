import type { PlanView, RoomPoint } from "./plan-view.ts";

/** Call it when a pointer goes down on the plan. Until it lifts, `onMove` is told where it is, and where it began. */
export function dragOnPlan(
  down: PointerEvent,
  view: PlanView,
  onMove: (to: RoomPoint, from: RoomPoint, handle: SVGElement) => void,
): void {
  const handle = down.target;
  if (down.button !== 0 || !(handle instanceof SVGElement)) return;
  const inRoom = ({ clientX, clientY }: PointerEvent): RoomPoint =>
    view.toRoom(
      new DOMPoint(clientX, clientY).matrixTransform(handle.ownerSVGElement?.getScreenCTM()?.inverse()),
    );
  const from = inRoom(down);
  const follow = (event: PointerEvent): void => {
    if (event.pointerId === down.pointerId) onMove(inRoom(event), from, handle);
  };
  handle.setPointerCapture(down.pointerId);
  handle.addEventListener("pointermove", follow);
  handle.addEventListener("lostpointercapture", () => handle.removeEventListener("pointermove", follow), {
    once: true,
  });
}
