import type { JSX } from "preact";
import { ofListener, rig } from "../state/rig.ts";
import { headTracking } from "../state/tracking.ts";
import { dragHead, steerHead } from "./head-gestures.ts";
import type { PlanPoint, PlanView } from "./plan-view.ts";
import { useSampled } from "./use-sampled.ts";

interface PlanHeadProps {
  listener: number;
  view: PlanView;
  sources: PlanPoint[];
}

const HEAD_RADIUS_METRES = 0.0875;
/** In a big room the head is drawn larger than life. */
const MIN_RADIUS = 17;

const rounded = (value: number, places: number): number => Number(value.toFixed(places));

/** A head, and the paths that reach its ears. Those to the far ear are the crosstalk. */
export function PlanHead({ listener, view, sources }: PlanHeadProps): JSX.Element {
  const tracking = headTracking(listener);
  const [x, y, z, yaw, pitch, roll] = useSampled(() => {
    const pose = tracking.pose();
    return [
      ...pose.position.map((metres) => rounded(metres, 4)),
      ...[pose.yaw, pose.pitch, pose.roll].map((degrees) => rounded(degrees, 1)),
    ];
  });
  const at = view.toPlan(view.keepInside([x, y, 0]));
  const seat = view.toPlan(tracking.seat.value.position);
  const running = tracking.running.value;
  const isMovable = !running || running.dragged !== undefined;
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
      <path class="plan-seat" d={`M${seat.x - 6} ${seat.y}h12m-6 -6v12`} />
      {paths.map(({ source, ear, kind }, index) => (
        <line key={index} class={kind} x1={source.x} y1={source.y} x2={ear.x} y2={ear.y} />
      ))}
      <g
        class="plan-head"
        data-listener={listener}
        data-x={x}
        data-y={y}
        data-z={z}
        data-yaw={yaw}
        data-pitch={pitch}
        data-roll={roll}
        role="slider"
        tabindex={0}
        aria-label={`${ofListener("Head on the plan", listener)}. Arrow keys move it, and with Shift turn it`}
        aria-readonly={!isMovable}
        aria-valuemin={-180}
        aria-valuemax={180}
        aria-valuenow={yaw}
        aria-valuetext={`${Math.round(100 * x)} cm forward, ${Math.round(100 * y)} cm left, turned ${Math.round(yaw)}° left`}
        onPointerDown={(event) => dragHead(event, tracking, view)}
        onKeyDown={(event) => steerHead(event, tracking, view)}
        // Browsers ignore `touch-action` inside an SVG, and would scroll the page.
        onTouchStart={(event) => isMovable && event.preventDefault()}
        transform={`translate(${at.x} ${at.y}) rotate(${-yaw}) scale(${radius / 20})`}
      >
        {isMovable && (
          <g class="plan-turn">
            <circle class="plan-reach" cy={-46} r={17} />
            <path d="M0 -26V-40" />
            <circle cy={-44} r={4.5} />
          </g>
        )}
        <circle class="plan-glow plan-left" cx={-22} r={13} />
        <circle class="plan-glow plan-right" cx={22} r={13} />
        <ellipse class="plan-ear plan-left" cx={-20} rx={4} ry={6.5} />
        <ellipse class="plan-ear plan-right" cx={20} rx={4} ry={6.5} />
        <path class="plan-skull" d="M-5 -21Q0 -31 5 -21A19 22 0 1 1 -5 -21z" />
        {rig.value.listeners.length > 1 && <text transform={`rotate(${yaw})`}>{listener + 1}</text>}
      </g>
    </g>
  );
}
