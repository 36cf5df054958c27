import type { JSX } from "preact";
import { type Bearing, moveSource, type PlacedSource, roomPosition } from "../state/placed-source.ts";
import { rig } from "../state/rig.ts";
import { dragOnPlan } from "./plan-drag.ts";
import type { PlanView } from "./plan-view.ts";

/** [degrees to the left, metres away] */
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [5, 0],
  ArrowRight: [-5, 0],
  ArrowUp: [0, 0.05],
  ArrowDown: [0, -0.05],
};

/** A source, drawn at its whole distance whatever its height, so that it never hides behind the head. */
export function PlanSource({ source, view }: { source: PlacedSource; view: PlanView }): JSX.Element {
  const [seat] = rig.value.listeners;
  const { azimuth, elevation, distance } = source.bearing.value;
  const moveByHand = (change: Partial<Bearing>): void => {
    source.circles.value = false;
    moveSource(source, change);
  };
  const height = elevation === 0 ? "" : `, ${Math.abs(elevation)}° ${elevation > 0 ? "up" : "down"}`;
  const at = view.toPlan(roomPosition(seat, { azimuth, elevation: 0, distance }));
  const centre = view.toPlan(seat.position);
  const drag = (down: PointerEvent): void =>
    dragOnPlan(down, view, ([x, y]) => {
      const [front, left] = [x - seat.position[0], y - seat.position[1]];
      moveByHand({
        azimuth: (Math.atan2(left, front) * 180) / Math.PI - seat.yaw,
        distance: Math.hypot(front, left),
      });
    });
  const steer = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    moveByHand({ azimuth: azimuth + arrow[0], distance: distance + arrow[1] });
  };
  return (
    <>
      <circle class="plan-orbit" cx={centre.x} cy={centre.y} r={distance * view.unitsPerMetre} />
      <g
        class="plan-source"
        role="slider"
        tabindex={0}
        aria-label={`${source.name} on the plan. Left and right arrows take it round you; up and down, away and back`}
        aria-valuemin={-180}
        aria-valuemax={180}
        aria-valuenow={Math.round(azimuth)}
        aria-valuetext={`${Math.abs(Math.round(azimuth))}° ${azimuth < 0 ? "right" : "left"}, ${distance.toFixed(2)} m away`}
        onPointerDown={drag}
        onKeyDown={steer}
        onTouchStart={(event) => event.preventDefault()}
        transform={`translate(${at.x} ${at.y})`}
      >
        <circle class="plan-source-reach" r={24} />
        <circle class="plan-source-disc" r={11 + elevation / 20} />
        <text y={31}>{source.name + height}</text>
      </g>
    </>
  );
}
