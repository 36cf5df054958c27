import "./RoomPlan.css";
import type { JSX } from "preact";
import { isBypassed } from "../state/levels.ts";
import { placedSources, roomPosition, SOURCE_RANGE_METRES } from "../state/placed-source.ts";
import { scene, way, widthDegrees } from "../state/play-as.ts";
import { checkedEar, playState } from "../state/playback.ts";
import { rig } from "../state/rig.ts";
import { PlanHead } from "./PlanHead.tsx";
import { PlanSource } from "./PlanSource.tsx";
import { PlanSpeaker } from "./PlanSpeaker.tsx";
import { centredPlan, PLAN_HEIGHT, PLAN_WIDTH } from "./plan-view.ts";

function heardFrom(): "source" | "stereo" | "plain" {
  const kind = scene.value?.kind;
  if (checkedEar.value) return "stereo";
  if (kind === "instruments") return "source";
  if (isBypassed.value) return "plain";
  return kind === "source" ? "source" : "stereo";
}

/** The room that the listener hears. On speakers, the head is moved on the plan of the real room. */
export function ScenePlan(): JSX.Element {
  const { listeners, speakers } = rig.value;
  const [seat] = listeners;
  const view = centredPlan(seat.position, SOURCE_RANGE_METRES[1]);
  const centre = view.toPlan(seat.position);
  const sources = placedSources.value;
  const sides = sources.length === 1 && way.value === "stereo" ? [1, -1] : [];
  return (
    <svg
      class="plan plan-virtual"
      viewBox={`0 0 ${PLAN_WIDTH} ${PLAN_HEIGHT}`}
      aria-label="The room that you hear, from above, with its sources"
      data-sounding={playState.value === "playing" || checkedEar.value !== undefined}
      data-bypassed={isBypassed.value}
      data-heard={heardFrom()}
    >
      {sides.map((side) => (
        <PlanSpeaker
          key={side}
          at={view.toPlan(
            roomPosition(seat, { azimuth: (side * widthDegrees.value) / 2, elevation: 0, distance: 1 }),
          )}
          facing={centre}
        />
      ))}
      {speakers.length === 0 ? (
        <PlanHead listener={0} view={view} sources={[]} />
      ) : (
        <path
          class="plan-listener"
          d="M-5 -13 0 -20 5 -13A14 14 0 1 1 -5 -13Z"
          transform={`translate(${centre.x} ${centre.y}) rotate(${-seat.yaw})`}
        />
      )}
      {sources.map((source) => (
        <PlanSource key={source.name} source={source} view={view} />
      ))}
    </svg>
  );
}
