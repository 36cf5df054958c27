import type { Rig } from "earfield";
import type { JSX } from "preact";
import { type PlanPoint, type PlanView, turnTowardDegrees } from "../plan-view.ts";

interface PlanCabinetProps {
  at: PlanPoint;
  cabinet: NonNullable<Rig["speakers"][number]["cabinet"]>;
  view: PlanView;
  /** Counted from 1. */
  driverNumber?: number;
}

/** In a big room a cabinet is drawn larger than life. */
const MIN_RADIUS_PIXELS = 11;
/** An arc cannot close on itself. */
const MAX_HALF_ANGLE_DEGREES = 179;

/** A spherical cabinet, to scale, with its vibrating cap. */
export function PlanCabinet({ at, cabinet, view, driverNumber }: PlanCabinetProps): JSX.Element {
  const origin = view.toPlan([0, 0, 0]);
  const isLeft = at.x <= origin.x + 1e-3;
  const turnDegrees = turnTowardDegrees(at, origin) + (isLeft ? -cabinet.toeIn : cabinet.toeIn);
  const radius = Math.max(MIN_RADIUS_PIXELS, cabinet.radius * view.pixelsPerMetre);
  const halfAngle = (Math.min(cabinet.capHalfAngle, MAX_HALF_ANGLE_DEGREES) * Math.PI) / 180;
  const [x, y] = [radius * Math.sin(halfAngle), radius * Math.cos(halfAngle)];
  return (
    <g class={`plan-speaker ${isLeft ? "plan-left" : "plan-right"}`} transform={`translate(${at.x} ${at.y})`}>
      <circle r={radius} />
      <path
        class="plan-cap"
        d={`M${-x} ${y}A${radius} ${radius} 0 ${y < 0 ? 1 : 0} 0 ${x} ${y}`}
        transform={`rotate(${turnDegrees})`}
      />
      {driverNumber && <text>{driverNumber}</text>}
    </g>
  );
}
