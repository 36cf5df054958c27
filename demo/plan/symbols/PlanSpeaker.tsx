import type { JSX } from "preact";
import { type PlanPoint, turnTowardDegrees } from "../plan-view.ts";

interface PlanSpeakerProps {
  at: PlanPoint;
  facing: PlanPoint;
  /** Counted from 1, for layouts whose wiring is not obvious. */
  driverNumber?: number;
}

export function PlanSpeaker({ at, facing, driverNumber }: PlanSpeakerProps): JSX.Element {
  const turnDegrees = turnTowardDegrees(at, facing);
  return (
    <g
      class={`plan-speaker ${at.x <= facing.x ? "plan-left" : "plan-right"}`}
      transform={`translate(${at.x} ${at.y}) rotate(${turnDegrees})`}
    >
      {[0, 1, 2].map((wave) => (
        <path key={wave} class="plan-wave" d="M-10 12Q0 18 10 12" style={{ "--wave": wave }} />
      ))}
      <rect x={-16} y={-26} width={32} height={32} rx={7} />
      <path class="plan-cone" d="M-11 6Q0 -7 11 6z" />
      {driverNumber && <text transform={`translate(0 -13) rotate(${-turnDegrees})`}>{driverNumber}</text>}
    </g>
  );
}
