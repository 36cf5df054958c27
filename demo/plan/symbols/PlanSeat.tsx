import type { JSX } from "preact";
import { ofListener } from "../../rig/rig.ts";
import { shownLayout } from "../arranging.ts";
import { headRadiusPixels, type PlanView } from "../plan-view.ts";
import { PlanMovable } from "./PlanMovable.tsx";

const BACK_HALF_ANGLE = Math.PI / 3.4;

/** A chair's back, behind the place that the filters are made for when nothing tracks the head. */
export function PlanSeat({ listener, view }: { listener: number; view: PlanView }): JSX.Element {
  const { position, yaw } = shownLayout.value.listeners[listener];
  const at = view.toPlan(position);
  const radius = 1.1 * headRadiusPixels(view) + 16;
  const [x, y] = [radius * Math.sin(BACK_HALF_ANGLE), radius * Math.cos(BACK_HALF_ANGLE)];
  const back = `M${-x} ${y}A${radius} ${radius} 0 0 0 ${x} ${y}`;
  return (
    <PlanMovable name={ofListener("Seat", listener)} movable={{ seat: listener }} view={view}>
      <g transform={`translate(${at.x} ${at.y}) rotate(${-yaw})`}>
        <path class="plan-seat" d="M-5 0h10m-5 -5v10" />
        <path class="plan-grip" d={back} transform="translate(0 8)" />
        <path class="plan-chair" d={back} />
        <text transform={`translate(0 ${radius + 17}) rotate(${yaw})`}>
          {shownLayout.value.listeners.length > 1 ? `Seat ${listener + 1}` : "Seat"}
        </text>
      </g>
    </PlanMovable>
  );
}
