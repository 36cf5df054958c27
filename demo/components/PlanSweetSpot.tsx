import { contourPath } from "earfield/analysis";
import type { JSX } from "preact";
import { isAnalysing, speakerAnalysis } from "../state/analysis.ts";
import type { PlanView } from "./plan-view.ts";

const STEPS_DB = [0, 5, 10];

/** Shades where the centre of each head can go without tracking. A result for the last rig is not drawn. */
export function PlanSweetSpot({ view }: { view: PlanView }): JSX.Element | null {
  if (!speakerAnalysis.value || isAnalysing.value) return null;
  const { listeners, thresholdDb } = speakerAnalysis.value.sweetSpot;
  const project = (front: number, left: number): [number, number] => {
    const { x, y } = view.toPlan([front, left, 0]);
    return [x, y];
  };
  return (
    <g class="plan-sweet-spot">
      {listeners.flatMap(({ map }, listener) =>
        STEPS_DB.map((step) => (
          <path key={`${listener} ${step}`} d={contourPath(map, thresholdDb + step, project)} />
        )),
      )}
    </g>
  );
}
