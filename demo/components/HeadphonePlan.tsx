import "./RoomPlan.css";
import type { JSX } from "preact";
import { isBypassed } from "../state/levels.ts";
import { isSourcePlaying, roomPosition, SOURCE_RANGE_METRES } from "../state/placed-source.ts";
import { checkedEar, playState } from "../state/playback.ts";
import { rig } from "../state/rig.ts";
import { PlanHead } from "./PlanHead.tsx";
import { PlanSource } from "./PlanSource.tsx";
import { PlanSpeaker } from "./PlanSpeaker.tsx";
import { centredPlan, PLAN_HEIGHT, PLAN_WIDTH } from "./plan-view.ts";

/** Where the engine puts stereo's two channels. */
const VIRTUAL_SPEAKERS = [30, -30].map((azimuth) => ({ azimuth, elevation: 0, distance: 1 }));

/** The room that the wearer hears. */
export function HeadphonePlan(): JSX.Element {
  const [seat] = rig.value.listeners;
  const view = centredPlan(seat.position, SOURCE_RANGE_METRES[1]);
  const isHeard = isSourcePlaying.value && !isBypassed.value && !checkedEar.value;
  return (
    <svg
      class="plan plan-virtual"
      viewBox={`0 0 ${PLAN_WIDTH} ${PLAN_HEIGHT}`}
      aria-label="The room that you hear, from above, with two virtual speakers and a source"
      data-sounding={playState.value === "playing" || checkedEar.value !== undefined}
      data-bypassed={isBypassed.value}
      data-heard={isBypassed.value ? "plain" : isHeard ? "source" : "stereo"}
    >
      {VIRTUAL_SPEAKERS.map((bearing) => (
        <PlanSpeaker
          key={bearing.azimuth}
          at={view.toPlan(roomPosition(seat, bearing))}
          facing={view.toPlan(seat.position)}
        />
      ))}
      <PlanHead listener={0} view={view} sources={[]} />
      <PlanSource view={view} />
    </svg>
  );
}
