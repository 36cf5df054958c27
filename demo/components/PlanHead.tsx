import type { JSX } from "preact";
import type { PlanPoint, PlanView } from "./plan-view.ts";

interface PlanHeadProps {
  at: PlanPoint;
  /** Degrees, positive to the left. */
  yaw: number;
  view: PlanView;
  sources: PlanPoint[];
}

const HEAD_RADIUS_METRES = 0.0875;
/** In a big room the head is drawn larger than life. */
const MIN_RADIUS = 17;

/** A head, and the paths that reach its ears. Those to the far ear are the crosstalk. */
export function PlanHead({ at, yaw, view, sources }: PlanHeadProps): JSX.Element {
  const radius = Math.max(MIN_RADIUS, HEAD_RADIUS_METRES * view.unitsPerMetre);
  const turn = (yaw * Math.PI) / 180;
  const ears = [-1, 1].map((side) => ({
    x: at.x + side * radius * Math.cos(turn),
    y: at.y - side * radius * Math.sin(turn),
  }));
  const paths = sources.flatMap((source) => {
    const [toLeft, toRight] = ears.map((ear) => Math.hypot(ear.x - source.x, ear.y - source.y));
    const [near, far] = toLeft <= toRight ? ears : [ears[1], ears[0]];
    const side = toLeft <= toRight ? "plan-left" : "plan-right";
    return [
      { source, ear: near, kind: `plan-path ${side}` },
      { source, ear: far, kind: `plan-path plan-crosstalk ${side}` },
    ];
  });
  return (
    <g>
      {paths.map(({ source, ear, kind }, index) => (
        <line key={index} class={kind} x1={source.x} y1={source.y} x2={ear.x} y2={ear.y} />
      ))}
      <g class="plan-head" transform={`translate(${at.x} ${at.y}) rotate(${-yaw}) scale(${radius / 20})`}>
        <circle class="plan-glow plan-left" cx={-22} r={13} />
        <circle class="plan-glow plan-right" cx={22} r={13} />
        <ellipse class="plan-ear plan-left" cx={-20} rx={4} ry={6.5} />
        <ellipse class="plan-ear plan-right" cx={20} rx={4} ry={6.5} />
        <path class="plan-skull" d="M-5 -21Q0 -31 5 -21A19 22 0 1 1 -5 -21z" />
      </g>
    </g>
  );
}
