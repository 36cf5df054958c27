import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { isBypassed } from "../playback/levels.ts";
import { checkedEar, playState } from "../playback/playback.ts";
import { hasSpeakers } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { canPlace } from "../sound/placing/play-as.ts";
import { useSize } from "../ui/use-size.ts";
import { cancelMove } from "./arranging.ts";
import { PlanNote } from "./PlanNote.tsx";
import { PlanTools } from "./PlanTools.tsx";
import type { PlanSize } from "./plan-view.ts";
import { PlanHead } from "./symbols/PlanHead.tsx";
import { PlanMeasures } from "./symbols/PlanMeasures.tsx";
import { PlanSeat } from "./symbols/PlanSeat.tsx";
import { PlanOrbits, PlanSources } from "./symbols/PlanSources.tsx";
import { PlanSpeakers } from "./symbols/PlanSpeakers.tsx";
import { PlanSweetSpot, SweetSpotLegend } from "./symbols/PlanSweetSpot.tsx";
import { usePlanView } from "./use-plan-view.ts";

/** With more paths than this to each ear, they are drawn faintly. */
const FEW_SPEAKERS = 2;

function Drawing({ size, hasSources }: { size: PlanSize; hasSources: boolean }): JSX.Element {
  const { speakers, listeners } = rig.value;
  const view = usePlanView(size);
  const isRoom = hasSpeakers(rig.value);
  return (
    <>
      {isRoom && <PlanSweetSpot view={view} />}
      {/* biome-ignore lint/a11y/useSemanticElements: no HTML element can be a drawing */}
      <svg
        class="plan-things"
        role="group"
        aria-label="The room from above"
        data-sounding={playState.value === "playing" || checkedEar.value !== undefined}
        data-bypassed={isBypassed.value}
        data-crowded={speakers.length > FEW_SPEAKERS}
      >
        {hasSources && <PlanOrbits view={view} />}
        {isRoom &&
          listeners.map((_, listener) => <PlanSeat key={listener} listener={listener} view={view} />)}
        {listeners.map((_, listener) => (
          <PlanHead key={listener} listener={listener} view={view} />
        ))}
        {isRoom && <PlanMeasures view={view} />}
        {isRoom && <PlanSpeakers view={view} />}
        {hasSources && <PlanSources view={view} />}
      </svg>
    </>
  );
}

/** The room from above, with everything in it that can be moved. */
export function RoomPlan({ showsSources = false }: { showsSources?: boolean }): JSX.Element {
  const floor = useRef<HTMLDivElement>(null);
  const size = useSize(floor);
  useEffect(() => cancelMove, []);
  const isRoom = hasSpeakers(rig.value);
  const hasSources = showsSources && canPlace.value;
  return (
    <div class="plan">
      <div ref={floor} class="plan-floor">
        {size.width > 0 && <Drawing size={size} hasSources={hasSources} />}
      </div>
      <PlanNote hasSources={hasSources} />
      {isRoom && <SweetSpotLegend />}
      {isRoom && <PlanTools />}
    </div>
  );
}
