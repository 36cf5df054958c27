import type { JSX } from "preact";
import { ofListener } from "../../rig/rig.ts";
import { headTracking } from "../../tracking/tracking.ts";
import { roughLengthText } from "../../ui/units/units.ts";
import { shownLayout } from "../arranging.ts";
import { dragHead, steerHead } from "../head-gestures.ts";
import { holdPageStill } from "../plan-drag.ts";
import { headRadiusPixels, type PlanPoint, type PlanView, pixelsBetween } from "../plan-view.ts";
import { useHeadFigures } from "../use-head-figures.ts";

/** The radius at which the symbol's paths are written. */
const SYMBOL_RADIUS = 20;

/** From every speaker to both ears. Those to the far ear are the crosstalk. */
function Paths({ ears, view }: { ears: PlanPoint[]; view: PlanView }): JSX.Element {
  return (
    <>
      {shownLayout.value.speakers.flatMap(({ position }, driver) => {
        const from = view.toPlan(position);
        const near = pixelsBetween(ears[0], from) <= pixelsBetween(ears[1], from) ? 0 : 1;
        return ears.map((to, ear) => (
          <line
            key={`${driver} ${ear}`}
            class={`plan-path ${near === 0 ? "plan-left" : "plan-right"} ${ear === near ? "" : "plan-crosstalk"}`}
            x1={from.x}
            y1={from.y}
            x2={to.x}
            y2={to.y}
          />
        ));
      })}
    </>
  );
}

/** A head, where the sound is being made for it. */
export function PlanHead({ listener, view }: { listener: number; view: PlanView }): JSX.Element {
  const tracking = headTracking(listener);
  const running = tracking.running.value;
  const [x, y, z, yaw, pitch, roll] = useHeadFigures(tracking);
  const { listeners } = shownLayout.value;
  const [seatX, seatY] = tracking.seat.value.position;
  const [front, left] = [x - seatX, y - seatY];
  // It rides along while its seat is dragged.
  const [shownX, shownY] = (listeners[listener] ?? tracking.seat.value).position;
  const at = view.toPlan(view.keepInside([shownX + front, shownY + left, 0]));
  const isMovable = !running || running.dragged !== undefined;
  const radius = headRadiusPixels(view);
  const knobY = -1.35 * radius - 20;
  const turn = (yaw * Math.PI) / 180;
  const ears = [-1, 1].map((side) => ({
    x: at.x + side * radius * Math.cos(turn),
    y: at.y - side * radius * Math.sin(turn),
  }));
  return (
    <>
      <Paths ears={ears} view={view} />
      <g
        class="plan-head plan-handle"
        data-listener={listener}
        data-x={x}
        data-y={y}
        data-z={z}
        data-yaw={yaw}
        data-pitch={pitch}
        data-roll={roll}
        data-pretend={running?.dragged !== undefined}
        role="slider"
        tabindex={0}
        aria-label={`${ofListener("Head on the plan", listener)}. Arrow keys move it, and with Shift turn it`}
        aria-readonly={!isMovable}
        aria-valuemin={-180}
        aria-valuemax={180}
        aria-valuenow={Math.round(yaw)}
        aria-valuetext={`${roughLengthText(Math.abs(left))} ${left < 0 ? "right" : "left"}, ${roughLengthText(Math.abs(front))} ${front < 0 ? "back" : "forward"}, turned ${Math.abs(Math.round(yaw))}° ${yaw < 0 ? "right" : "left"}`}
        onPointerDown={(event) => dragHead(event, tracking, view)}
        onKeyDown={(event) => steerHead(event, tracking, view)}
        onTouchStart={isMovable ? holdPageStill : undefined}
        transform={`translate(${at.x} ${at.y}) rotate(${-yaw})`}
      >
        {isMovable && (
          <g class="plan-turn">
            <circle class="plan-reach" cy={knobY} r={22} />
            <path d={`M0 ${-1.35 * radius}V${knobY}`} />
            <circle cy={knobY} r={5} />
          </g>
        )}
        <g transform={`scale(${radius / SYMBOL_RADIUS})`}>
          <circle class="plan-glow plan-left" cx={-22} r={11} />
          <circle class="plan-glow plan-right" cx={22} r={11} />
          <ellipse class="plan-ear plan-left" cx={-21} rx={3} ry={6} />
          <ellipse class="plan-ear plan-right" cx={21} rx={3} ry={6} />
          <path class="plan-skull" d="M-5 -21Q0 -31 5 -21A19 22 0 1 1 -5 -21z" />
        </g>
        {listeners.length > 1 && <text transform={`rotate(${yaw})`}>{listener + 1}</text>}
      </g>
    </>
  );
}
