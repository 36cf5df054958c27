import type { JSX } from "preact";
import type { PlanPoint } from "./plan-view.ts";

interface PlanSpeakerProps {
  at: PlanPoint;
  facing: PlanPoint;
  /** Counted from 1, for layouts whose wiring is not obvious. */
  driverNumber?: number;
}

export function PlanSpeaker({ at, facing, driverNumber }: PlanSpeakerProps): JSX.Element {
  const turnDegrees = (Math.atan2(at.x - facing.x, facing.y - at.y) * 180) / Math.PI;
  return (
    <g
      class={`plan-speaker ${at.x <= facing.x ? "plan-left" : "plan-right"}`}
      transform={`translate(${at.x} ${at.y}) rotate(${turnDegrees})`}
    >
      {[0, 1, 2].map((wave) => (
        <path
          key={wave}
          class="plan-wave"
          d="M-10 12Q0 18 10 12"
          style={{ animationDelay: `${-0.8 * wave}s` }}
        />
      ))}
      <rect x={-15} y={-28} width={30} height={30} rx={6} />
      <path class="plan-cone" d="M-9 2Q0 -11 9 2z" />
      {driverNumber && <text transform={`translate(0 -15) rotate(${-turnDegrees})`}>{driverNumber}</text>}
    </g>
  );
}
