import "./RoomPlan.css";
import type { JSX } from "preact";
import { isBypassed } from "../state/levels.ts";
import { checkedEar, playState } from "../state/playback.ts";
import { rig } from "../state/rig.ts";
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
  const placeOf = (index: number) => ({
    at: sources[index],
    channel: sources.length > 2 ? index + 1 : undefined,
  });
  return (
    <svg
      class="plan"
      viewBox={`0 0 ${PLAN_WIDTH} ${PLAN_HEIGHT}`}
      aria-label={`The room from above, with ${speakers.length} speakers and ${listeners.length === 1 ? "the seat" : `${listeners.length} seats`}`}
      data-sounding={playState.value === "playing" || checkedEar.value !== undefined}
      data-bypassed={isBypassed.value}
    >
      <PlanSweetSpot view={view} />
      <PlanMeasures view={view} />
      {speakers.map(
        ({ cabinet }, index) => !cabinet && <PlanSpeaker key={index} {...placeOf(index)} facing={seats} />,
      )}
      {listeners.map((_, index) => (
        <PlanHead key={index} listener={index} view={view} sources={sources} />
      ))}
      {/* Last, so that the paths start at their surface. */}
      {speakers.map(
        ({ cabinet }, index) =>
          cabinet && <PlanCabinet key={index} {...placeOf(index)} cabinet={cabinet} view={view} />,
      )}
    </svg>
  );
}
