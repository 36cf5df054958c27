import "./RoomPlan.css";
import type { JSX } from "preact";
import { isBypassed } from "../state/levels.ts";
import { checkedEar, playState } from "../state/playback.ts";
import { rig } from "../state/rig.ts";
import { soloedDriver } from "../state/walk-through.ts";
import { arrayDrivers, PlanArray } from "./PlanArray.tsx";
import { PlanCabinet } from "./PlanCabinet.tsx";
import { PlanHead } from "./PlanHead.tsx";
import { PlanMeasures } from "./PlanMeasures.tsx";
import { PlanSpeaker } from "./PlanSpeaker.tsx";
import { PlanSweetSpot } from "./PlanSweetSpot.tsx";
import { fitPlan, PLAN_HEIGHT, PLAN_WIDTH } from "./plan-view.ts";

export function RoomPlan(): JSX.Element {
  const { speakers, listeners } = rig.value;
  const view = fitPlan([...speakers, ...listeners].map(({ position }) => position));
  const middleOf = (axis: number): number =>
    listeners.reduce((sum, { position }) => sum + position[axis], 0) / listeners.length;
  const seats = view.toPlan([middleOf(0), middleOf(1), 0]);
  const sources = speakers.map(({ position }) => view.toPlan(position));
  const soloed = soloedDriver.value === undefined ? undefined : sources[soloedDriver.value];
  const placeOf = (index: number) => ({
    at: sources[index],
    driverNumber: sources.length > 2 || soloed ? index + 1 : undefined,
  });
  const dots = arrayDrivers(speakers, sources);
  const isDot = (index: number): boolean => dots.some(({ driver }) => driver === index);
  return (
    <svg
      class="plan"
      viewBox={`0 0 ${PLAN_WIDTH} ${PLAN_HEIGHT}`}
      aria-label={`The room from above, with ${speakers.length} speakers and ${listeners.length === 1 ? "the seat" : `${listeners.length} seats`}`}
      data-sounding={playState.value === "playing" || checkedEar.value !== undefined}
      data-bypassed={isBypassed.value}
      data-array={dots.length > 0}
    >
      <PlanSweetSpot view={view} />
      <PlanMeasures view={view} />
      {speakers.map(
        ({ cabinet }, index) =>
          !cabinet && !isDot(index) && <PlanSpeaker key={index} {...placeOf(index)} facing={seats} />,
      )}
      {listeners.map((_, index) => (
        <PlanHead key={index} listener={index} view={view} sources={sources} />
      ))}
      {/* Last, so that the paths start at their surface. */}
      {speakers.map(
        ({ cabinet }, index) =>
          cabinet &&
          !isDot(index) && <PlanCabinet key={index} {...placeOf(index)} cabinet={cabinet} view={view} />,
      )}
      <PlanArray members={dots} seats={seats} view={view} />
      {soloed && <circle class="plan-solo" cx={soloed.x} cy={soloed.y} r={8} />}
    </svg>
  );
}
