import "./RoomPlan.css";
import type { JSX } from "preact";
import { isBypassed } from "../state/levels.ts";
import { checkedEar, playState } from "../state/playback.ts";
import { rig } from "../state/rig.ts";
import { PlanHead } from "./PlanHead.tsx";
import { PlanMeasures } from "./PlanMeasures.tsx";
import { PlanSpeaker } from "./PlanSpeaker.tsx";
import { fitPlan, PLAN_HEIGHT, PLAN_WIDTH } from "./plan-view.ts";

export function RoomPlan(): JSX.Element {
  const { speakers, listeners } = rig.value;
  const view = fitPlan([...speakers, ...listeners].map(({ position }) => position));
  const seat = view.toPlan(listeners[0].position);
  const sources = speakers.map(({ position }) => view.toPlan(position));
  return (
    <svg
      class="plan"
      viewBox={`0 0 ${PLAN_WIDTH} ${PLAN_HEIGHT}`}
      aria-label={`The room from above, with ${speakers.length} speakers and the seat`}
      data-sounding={playState.value === "playing" || checkedEar.value !== undefined}
      data-bypassed={isBypassed.value}
    >
      <PlanMeasures view={view} />
      {sources.map((at, index) => (
        <PlanSpeaker key={index} at={at} facing={seat} channel={sources.length > 2 ? index + 1 : undefined} />
      ))}
      {listeners.map((_, index) => (
        <PlanHead key={index} listener={index} view={view} sources={sources} />
      ))}
    </svg>
  );
}
