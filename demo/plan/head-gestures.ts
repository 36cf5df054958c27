import type { Pose } from "earfield";
import { composePoses, offsetFrom } from "earfield/tracking";
import type { HeadTracking } from "../tracking/tracking.ts";
import { arrowOf, dragOnPlan, isShortcut } from "./plan-drag.ts";
import type { PlanView } from "./plan-view.ts";

const STEP_METRES = 0.01;
const STEP_DEGREES = 5;

/** The head in the rig's frame, and a way to put it elsewhere on the plan. */
function hold(tracking: HeadTracking, view: PlanView): [Pose, (pose: Pose) => void] | undefined {
  const dragged = tracking.grab();
  if (!dragged) return undefined;
  const seat = tracking.seat.peek();
  const put = (pose: Pose): void =>
    dragged.moveTo(offsetFrom(seat, { ...pose, position: view.keepInside(pose.position) }));
  return [composePoses(seat, dragged.offset.peek()), put];
}

function shifted(pose: Pose, front: number, left: number): Pose {
  const [x, y, z] = pose.position;
  return { ...pose, position: [x + front, y + left, z] };
}

/** Arrows move the head, and with Shift turn it. Home returns it to the seat. */
export function steerHead(event: KeyboardEvent, tracking: HeadTracking, view: PlanView): void {
  const arrow = arrowOf(event);
  if (!arrow && (event.key !== "Home" || isShortcut(event))) return;
  const held = hold(tracking, view);
  if (!held) return;
  event.preventDefault();
  const [pose, put] = held;
  if (!arrow) tracking.recentre();
  else if (event.shiftKey) put({ ...pose, yaw: pose.yaw + STEP_DEGREES * arrow[1] });
  else put(shifted(pose, STEP_METRES * arrow[0], STEP_METRES * arrow[1]));
}

/** Call it when a pointer goes down on the head. The head follows until the pointer lifts. */
export function dragHead(down: PointerEvent, tracking: HeadTracking, view: PlanView): void {
  // Pressing alone chooses no tracker: the head is taken at the first move.
  let held: ReturnType<typeof hold>;
  const turns = down.target instanceof Element && down.target.closest(".plan-turn") !== null;
  dragOnPlan(down, view, ([x, y], from) => {
    held ??= hold(tracking, view);
    if (!held) return;
    const [pose, put] = held;
    const yaw = (Math.atan2(y - pose.position[1], x - pose.position[0]) * 180) / Math.PI;
    put(turns ? { ...pose, yaw } : shifted(pose, x - from[0], y - from[1]));
  });
}
