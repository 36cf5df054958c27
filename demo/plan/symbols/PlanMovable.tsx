import type { ComponentChildren, JSX } from "preact";
import { apartMetres, middleOf, type RoomPoint } from "../../rig/layout-moves.ts";
import { rig } from "../../rig/rig.ts";
import { lengthText, lengthUnit } from "../../ui/units/units.ts";
import { cancelMove, draft, finishMove, type Movable, placeOf, shownLayout, tryMove } from "../arranging.ts";
import { arrowOf, dragOnPlan, holdPageStill } from "../plan-drag.ts";
import type { PlanView } from "../plan-view.ts";

const STEP_METRES = { cm: 0.01, in: 0.0127 };
const STEPS_WITH_SHIFT = 10;
/** What began on the centre line keeps to it, until it is pulled this far off. */
const STICKY_PIXELS = 10;
/** New filters wait for the last of a run of key presses. */
const KEY_PAUSE_MS = 500;

let keyPause = 0;

function drag(down: PointerEvent, movable: Movable, view: PlanView): void {
  clearTimeout(keyPause);
  finishMove();
  const [front, left] = placeOf(movable, rig.value);
  const step = STEP_METRES[lengthUnit.value];
  const follow = (to: RoomPoint, from: RoomPoint): void => {
    const [x, y] = view.keepInside([front + to[0] - from[0], left + to[1] - from[1], 0]);
    const sticks = Math.abs(left) < step / 2 && Math.abs(y) * view.pixelsPerMetre < STICKY_PIXELS;
    // Half steps sideways, since a pair's spacing changes by twice as much.
    tryMove(movable, [Math.round(x / step) * step, sticks ? 0 : (Math.round((2 * y) / step) * step) / 2, 0]);
  };
  dragOnPlan(down, view, follow, (wasLifted) => (wasLifted ? finishMove() : cancelMove()));
}

function steer(event: KeyboardEvent, movable: Movable): void {
  if (event.key === "Escape") cancelMove();
  const arrow = arrowOf(event);
  if (!arrow) return;
  event.preventDefault();
  const step = STEP_METRES[lengthUnit.value] * (event.shiftKey ? STEPS_WITH_SHIFT : 1);
  const [x, y] = placeOf(movable, shownLayout.value);
  tryMove(movable, [x + step * arrow[0], y + step * arrow[1], 0]);
  clearTimeout(keyPause);
  keyPause = window.setTimeout(finishMove, KEY_PAUSE_MS);
}

interface PlanMovableProps {
  name: string;
  movable: Movable;
  view: PlanView;
  children: ComponentChildren;
}

/** A part of the rig that can be moved by pointer or by arrow keys. */
export function PlanMovable({ name, movable, view, children }: PlanMovableProps): JSX.Element {
  const layout = shownLayout.value;
  const at = placeOf(movable, layout);
  const [others, them] =
    "body" in movable ? [layout.listeners, "the seat"] : [layout.speakers, "the speakers"];
  const from = middleOf(others);
  const [front, left] = [at[0] - from[0], at[1] - from[1]];
  const isMoving = JSON.stringify(draft.value?.moved) === JSON.stringify(movable);
  return (
    <g
      class="plan-handle"
      role="slider"
      tabindex={0}
      aria-label={`${name} on the plan. Arrow keys move it, and with Shift farther`}
      aria-readonly={rig.value.measured !== undefined}
      aria-valuemin={0}
      aria-valuemax={100}
      aria-valuenow={Number(apartMetres(at, from).toFixed(2))}
      aria-valuetext={`${lengthText(Math.abs(front))} ${front < 0 ? "behind" : "in front of"} ${them}, ${lengthText(Math.abs(left))} to the ${left < 0 ? "right" : "left"}`}
      data-impossible={isMoving && !draft.value?.outcome}
      onPointerDown={(event) => drag(event, movable, view)}
      onKeyDown={(event) => steer(event, movable)}
      onBlur={() => isMoving && finishMove()}
      onTouchStart={holdPageStill}
    >
      {children}
    </g>
  );
}
